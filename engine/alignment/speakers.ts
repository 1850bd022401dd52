/** Decides which of the things that look like labels are, and gives each form its paragraph and speaker. */
import type { TextWord } from './match.js';
import type { Form } from './script.js';

export interface Setting {
  readonly paragraph: number;
  readonly speaker?: number;
  /** Whether its paragraph starts with a label. */
  readonly isLabelled: boolean;
}

export type SetWord = TextWord & Setting;

/** The words without the labels. Speakers count in the order in which they first speak, whatever their letter case. */
export function assignSpeakers(words: readonly TextWord[]): { words: SetWord[]; speakerNames: string[] } {
  const labels = trueLabels(words);
  const speakerNames: string[] = [];
  const numbers = new Map<string, number>();
  let setting: Setting = { paragraph: -1, isLabelled: false };
  let label: Form | undefined;
  const set = words.flatMap((word, index) => {
    const { form } = word;
    if (labels.has(form)) {
      label = form;
      return [];
    }
    if (label?.name) {
      if (!numbers.has(idOf(label))) numbers.set(idOf(label), speakerNames.push(label.name) - 1);
      setting = { paragraph: setting.paragraph + 1, speaker: numbers.get(idOf(label)), isLabelled: true };
    } else if (form.startsParagraph && form !== words[index - 1]?.form) {
      setting = { ...setting, paragraph: setting.paragraph + 1, isLabelled: false };
    }
    label = undefined;
    return { ...word, ...setting, isOptional: word.isOptional && form.role !== 'label' };
  });
  return { words: set, speakerNames };
}

function idOf({ name = '' }: Form): string {
  return name.toLowerCase();
}

/**
 * What was spoken is no label, like "Remember:". Nor is one that has no words after it, or stands only before the first
 * that were spoken, like "Date:".
 */
function trueLabels(words: readonly TextWord[]): Set<Form> {
  const tallies = new Map<string, { wordCount: number; heardCount: number; leadsToSpeech: boolean }>();
  const candidates = new Set<Form>();
  let [last, hasBegun]: [TextWord | undefined, boolean] = [undefined, false];
  let open: { leadsToSpeech: boolean } | undefined;
  for (const word of words) {
    const { form, match } = word;
    if (form.role === 'label') {
      const tally = tallies.get(idOf(form)) ?? { wordCount: 0, heardCount: 0, leadsToSpeech: false };
      tallies.set(idOf(form), tally);
      tally.wordCount++;
      tally.heardCount += Number(Number.isInteger(match?.from) && Number.isInteger(match?.to));
      open = tally;
    } else {
      if (last?.form.role === 'label') candidates.add(last.form);
      else if (form.startsParagraph && form !== last?.form) open = undefined;
      hasBegun ||= match !== undefined;
      if (open && hasBegun) open.leadsToSpeech = true;
    }
    last = word;
  }
  return new Set(
    [...candidates].filter((form) => {
      const tally = tallies.get(idOf(form));
      return tally?.leadsToSpeech && 2 * tally.heardCount <= tally.wordCount;
    }),
  );
}
