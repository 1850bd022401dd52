import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';

function read(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** A group's limit also binds the groups within it. In a container only the last of these folders may exist. */
function withAncestors(group: string): string[] {
  return group === '/' ? [group] : [group, ...withAncestors(posix.dirname(group))];
}

/** The CPU limit of this process's control group, in cores; infinite if it has none. */
export function cpuLimit(root = ''): number {
  const memberships = read(`${root}/proc/self/cgroup`).matchAll(/^\d+:([^:]*):(\/.*)$/gm);
  const quotas = [...memberships].flatMap(([, controllers, group]) =>
    withAncestors(group).map((path) => {
      const folder = `${root}/sys/fs/cgroup/${controllers}${path}`;
      // Version 2 names no controller, and has both figures in one file.
      const files = controllers === '' ? ['cpu.max'] : ['cpu.cfs_quota_us', 'cpu.cfs_period_us'];
      const [quota, period] = files.flatMap((file) => read(`${folder}/${file}`).trim().split(' '));
      return Number(quota) / Number(period);
    }),
  );
  return Math.min(...quotas.filter((cores) => cores > 0));
}

/** How many cores' time the process may take, which need not be whole. */
export function usableCores(): number {
  // Deno counts the limit itself, and would ask for every permission before it read those files.
  return Math.min(availableParallelism(), 'Deno' in globalThis ? Infinity : cpuLimit());
}
