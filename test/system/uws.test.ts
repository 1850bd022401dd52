import { vi } from 'vitest';
import { describeEndToEnd } from '../server/support/end-to-end.js';
import { STAND_INS } from './runtimes.js';

vi.stubEnv('NODE_PATH', STAND_INS);

describeEndToEnd('uws');
