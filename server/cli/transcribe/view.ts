import type { ServerMessage } from '../../../clients/messages.js';

/** What standard error shows while files are being recognised. Files are known by their place on the command line. */
export interface View {
  update(fileIndex: number, message: ServerMessage): void;
  finish(fileIndex: number): void;
  /** The utterances that it has been told of stand on the same terminal by now. */
  notePrinted?(): void;
  /** Makes way for other output. The next update draws it again. */
  clear(): void;
}
