/** `npm run bench`: each subcommand's module is loaded only when it is named. */
import { Command } from 'commander';
import { describeMachine } from '../server/cli/bench/report.js';
import type { Define } from './command-line.js';

const SUBCOMMANDS: Record<string, [summary: string, load: () => Promise<Define>]> = {
  accuracy: ['word errors and CPU time, beside the peers', async () => (await import('./accuracy.js')).accuracy],
  agents: ['word errors when a client asks at every pause', async () => (await import('./agents.js')).agents],
  turns: ['true and false ends of turns, and their delay', async () => (await import('./turns.js')).turns],
  sentences: ['stops in mid-sentence, and true ends found', async () => (await import('./sentences.js')).sentences],
  vocabulary: ['word errors with boosts and phrases', async () => (await import('./vocabulary.js')).vocabulary],
  itn: ['written forms of numbers, letters and addresses', async () => (await import('./itn.js')).itn],
  speakers: ['words that get the wrong speaker', async () => (await import('./speakers.js')).speakers],
  redaction: ['card numbers that show, and prices that do not', async () => (await import('./redaction.js')).redaction],
  'known-voices': [
    'known voices that are found, and strangers who are named',
    async () => (await import('./known-voices.js')).knownVoices,
  ],
  align: ['word times of a changed text, and its CPU time', async () => (await import('./align.js')).align],
  release: ['output and CPU time, beside another build', async () => (await import('./release.js')).release],
  profile: ['the time in each kernel, and outside them', async () => (await import('./profile.js')).profile],
  footprint: ['memory, start, silence and a long stream', async () => (await import('./footprint.js')).footprint],
  overload: ['three times the callers that a node can carry', async () => (await import('./full-node.js')).overload],
  failover: ["a busy node takes over a killed one's speakers", async () => (await import('./full-node.js')).failover],
  soak: ['a long load, with bad clients and killed workers', async () => (await import('./soak.js')).soak],
  fuzz: ['the fuzz tests, with more and new cases', async () => (await import('./programs.js')).fuzz],
  trigram: ['make models/trigram/ again', async () => (await import('./programs.js')).trigram],
};

const program = new Command('npm run bench --')
  .description('Benchmarks, checks, and the tools that remake shipped data. Take timings on an idle machine.')
  .helpCommand(false)
  .addHelpText('after', '\nFor the arguments of one: npm run bench -- COMMAND --help')
  .hook('preAction', () => console.log(describeMachine()));
for (const [name, [summary, load]] of Object.entries(SUBCOMMANDS)) {
  const command = program.command(name).description(summary);
  if (name === process.argv[2]) (await load())(command);
}
await program.parseAsync().catch((error: Error) => {
  console.error(error.message, error.cause ?? '');
  process.exitCode = 1;
});
