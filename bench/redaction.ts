/** Whether spoken card numbers show in any message under `redact=pci`, and whether prices and dates stay. */
import type { ServerMessage } from '../clients/index.js';
import { Service, type StreamOptions } from '../server/recognition/service.js';
import { type Define, parseCount, printTable } from './command-line.js';
import { type Call, cardCalls, ordinaryCalls, speak } from './redaction/calls.js';
import { findLeaks } from './redaction/leaks.js';
import { SAMPLE_RATE } from './speech-sets.js';

const STEP_BYTES = 2 * 0.2 * SAMPLE_RATE;

/** The server catches up after each step, so it sends all the provisional words that a live stream would get. */
export async function messagesOf(service: Service, call: Call, options: StreamOptions): Promise<ServerMessage[]> {
  const messages: ServerMessage[] = [];
  let fault: Error | undefined;
  const parts = await speak(call);
  const stream = service.open(
    { encoding: 's16le', pace: 'live', previews: false, graph: true, ...options },
    {
      message: (message) => void messages.push(message),
      failed(error) {
        fault = error;
      },
    },
  );
  for (const part of parts) {
    for (let start = 0; start < part.length; start += STEP_BYTES) {
      stream.write(part.subarray(start, start + STEP_BYTES));
      await stream.caughtUp();
    }
    if (call.flushes) stream.finalize();
  }
  stream.end();
  await stream.caughtUp();
  if (fault) throw fault;
  return messages;
}

async function measure({ cards, seed, model }: { cards: number; seed: number; model?: string }): Promise<void> {
  const service = await Service.start({ workers: 1, model });
  const rows = [['calls', 'count', 'wrong']];
  try {
    const sets = {
      'cards that show four digits': cardCalls(cards, seed),
      'prices and dates that are hidden': ordinaryCalls(),
    };
    for (const [name, calls] of Object.entries(sets)) {
      let wrongCount = 0;
      for (const call of calls) {
        const messages = await messagesOf(service, call, { redact: ['pci'] });
        const text = messages.flatMap((message) => (message.type === 'utterance' ? message.text : [])).join(' ');
        const faults = call.digits ? findLeaks(messages, call.digits) : (text.match(/\[.*?\]/g) ?? []);
        if (faults.length === 0) continue;
        wrongCount++;
        console.log(`${call.voice} said "${call.parts.join(' | ')}", which gave "${text}": ${faults.join(', ')}`);
      }
      rows.push([name, String(calls.length), String(wrongCount)]);
    }
  } finally {
    await service.close();
  }
  printTable(rows);
}

export const redaction: Define = (command) =>
  command
    .option('--cards <n>', 'how many', parseCount, 200)
    .option('--seed <n>', 'of their digits, groups and pauses', parseCount, 1)
    .option('--model <name>', "a built-in model's name, or a bundle's path")
    .addHelpText('after', '\nIt needs an ffmpeg that has the flite filter.')
    .action(measure);
