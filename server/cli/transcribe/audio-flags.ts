import type { Command } from 'commander';
import { type AudioFormat, RAW_ENCODINGS } from '../../audio/audio-input.js';
import { LAYOUT_RANGES, MAX_CHANNELS } from '../../audio/decoder.js';
import { flag, switchFlag, wholeNumber } from '../flags.js';

export function addAudioFlags(command: Command): Command {
  return command
    .addOption(flag('--encoding <encoding>', 'for files of raw samples, which have no header').choices(RAW_ENCODINGS))
    .addOption(
      flag('--sample-rate <hertz>', 'of raw samples; 16000 by default').argParser(
        wholeNumber(...LAYOUT_RANGES.sampleRate),
      ),
    )
    .addOption(flag('--channels <n>', 'of raw samples; 1 by default').argParser(wholeNumber(...LAYOUT_RANGES.channels)))
    .addOption(
      flag('--channel <n>', 'only this channel, counted from 0, and not the mix').argParser(
        wholeNumber(0, MAX_CHANNELS - 1),
      ),
    )
    .addOption(switchFlag('--multichannel', 'recognise each channel by itself').conflicts('channel'));
}

export function audioFormatOf({ encoding, sampleRate, channels, channel, multichannel }: AudioFormat): AudioFormat {
  return { encoding, sampleRate, channels, channel, multichannel };
}
