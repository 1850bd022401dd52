import { type Command, InvalidArgumentError } from 'commander';

export function parsePositive(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('It must be a number above 0.');
}

export function parseCount(text: string): number {
  if (Number.isInteger(parsePositive(text))) return Number(text);
  throw new InvalidArgumentError('It must be a whole number.');
}

export function parseList(choices?: readonly string[]): (text: string) => string[] {
  return (text) => {
    const names = text.split(',');
    if (!choices || names.every((name) => choices.includes(name))) return names;
    throw new InvalidArgumentError(`It must be one or more of ${choices.join(',')}.`);
  };
}

export async function runProgram(program: Command): Promise<void> {
  await program.parseAsync().catch((error: Error) => {
    console.error(error.message, error.cause ?? '');
    process.exitCode = 1;
  });
}
