import { it } from 'vitest';
import { expectExampleToWork } from './support/examples.js';

it("serves inside the docs' own Node server", () => expectExampleToWork('node-server.mjs', [process.execPath]));
