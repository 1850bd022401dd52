/** The variables that the hub's own clients honour. */
import { PullError } from './pull-error.js';

const DEFAULT_ENDPOINT = 'https://huggingface.co';
const DEFAULT_STALL_SECONDS = 30;
/** A timer cannot wait for much longer. */
const MAX_STALL_SECONDS = 86_400;

export interface HubSettings {
  /** With no slash at its end. */
  readonly endpoint: string;
  readonly token?: string;
  /** A connection that gives nothing for so long is given up. */
  readonly stallMs: number;
}

export function isOffline(): boolean {
  return /^(1|on|yes|true)$/i.test(process.env.HF_HUB_OFFLINE ?? '');
}

export function readHubSettings(): HubSettings {
  const endpoint = (process.env.HF_ENDPOINT || DEFAULT_ENDPOINT).replace(/\/+$/, '');
  const url = URL.canParse(endpoint) ? new URL(endpoint) : undefined;
  // Neither value is quoted, since either may hold a secret.
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new PullError('settings', `HF_ENDPOINT must be like ${DEFAULT_ENDPOINT}, with no user or password.`);
  }
  const token = process.env.HF_TOKEN?.trim() || undefined;
  if (token && /[^!-~]/.test(token)) throw new PullError('settings', 'HF_TOKEN has a character that no token has.');
  const seconds = Number(process.env.HF_HUB_DOWNLOAD_TIMEOUT);
  return {
    endpoint,
    token,
    stallMs: 1000 * (seconds > 0 ? Math.min(seconds, MAX_STALL_SECONDS) : DEFAULT_STALL_SECONDS),
  };
}
