export type Pace = 'live' | 'upload';

/** Audio that is this far ahead of the clock is no speaker's. */
const SLACK_SECONDS = 1;
/** Audio that has kept to the clock for this long is. */
const PROOF_SECONDS = 1;

/** What a stream's own history says of it, where its app has said nothing. `audioSeconds` is known only of raw audio. */
export function paceOf(elapsedSeconds: number, audioSeconds: number | undefined, hasEnded: boolean): Pace | undefined {
  if (elapsedSeconds < PROOF_SECONDS && hasEnded) return 'upload';
  if (audioSeconds === undefined) return undefined;
  if (audioSeconds > elapsedSeconds + SLACK_SECONDS) return elapsedSeconds < PROOF_SECONDS ? undefined : 'upload';
  return elapsedSeconds < PROOF_SECONDS ? undefined : 'live';
}
