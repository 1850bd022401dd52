#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { alignCommand } from './align/command.js';
import { benchCommand } from './bench/command.js';
import { tidyEnvironment } from './environment.js';
import { modelCommand } from './model/command.js';
import { renderCommand } from './render/command.js';
import { serveCommand } from './serve.js';
import { complain, describeError } from './terminal.js';
import { transcribeCommand } from './transcribe/command.js';

/** This file runs from dist/server/cli. */
const PACKAGE_ROOT = new URL('../../../', import.meta.url);

const warnings = tidyEnvironment(process.env);

// A reader such as `head` has seen all that it wants.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') complain(`Cannot write the output: ${describeError(error)}`);
  process.exit(error.code === 'EPIPE' ? process.exitCode : 1);
});

const { version, description } = JSON.parse(readFileSync(new URL('package.json', PACKAGE_ROOT), 'utf8'));

try {
  await new Command('backpass')
    .description(description)
    .version(version)
    .addCommand(serveCommand(PACKAGE_ROOT, warnings))
    .addCommand(transcribeCommand())
    .addCommand(alignCommand())
    .addCommand(renderCommand())
    .addCommand(modelCommand())
    .addCommand(benchCommand())
    .parseAsync();
} catch (error) {
  const { path } = error as NodeJS.ErrnoException;
  complain(path ? `${path}: ${describeError(error)}` : describeError(error));
  process.exitCode = 1;
}
