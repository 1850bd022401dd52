/** Compiles `engine/kernels/native/` with any compiler that takes GCC's flags. */
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFile, mkdir, mkdtemp, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { type AddonRecord, checksumOf, recordPathOf } from '../../cluster-runtime/startup/addon-files.js';
import { declareLayouts } from './layouts.js';

export const SOURCE_FOLDER = fileURLToPath(new URL('../../engine/kernels/native/', import.meta.url));
export const ADDON_FOLDER = fileURLToPath(new URL('../../dist/native/', import.meta.url));

export interface Toolchain {
  /** The program and its first arguments, such as `['zig', 'cc', '-target', 'aarch64-macos']`. */
  readonly compiler: readonly string[];
  /** As in Node's `process`. */
  readonly platform: string;
  readonly arch: string;
  readonly flags?: readonly string[];
  /** For a compiler that has its own spelling of some flags. */
  readonly respell?: (flag: string) => string;
  /** Whether it builds for any machine of that system, and not for this one's libraries. */
  readonly isPortable?: boolean;
}

/** One file takes a few seconds. A compiler that hangs must not hold up an install for ever. */
const COMPILER_TIMEOUT_MS = 300_000;

/** A fused multiply-add would round differently from WebAssembly, in which integers also wrap around. */
const FLAGS = [
  ...['-std=gnu11', '-O2', '-ffp-contract=off', '-fwrapv', '-fno-strict-aliasing', '-fno-math-errno'],
  ...['-fvisibility=hidden', '-Wall', '-Wextra', '-Wno-psabi', '-DNAPI_VERSION=8'],
];

const AVX2 = ['-mavx2'];
const AVX512 = ['-mavx512f', '-mavx512bw', '-mavx512vl'];
const KERNEL_FILES = ['activations.c', 'attention.c', 'convolution.c', 'gaussians.c', 'matrix.c', 'rows.c'];

/** Each file with the instructions that it may use. Those that run before the processor is known get none. */
const FILES: Record<string, Record<string, readonly string[]> | undefined> = {
  x64: {
    ...Object.fromEntries(KERNEL_FILES.map((file) => [file, AVX2])),
    'x64/cpu.c': [],
    'x64/avx2.c': AVX2,
    'x64/avx512.c': AVX512,
    'x64/vnni.c': [...AVX512, '-mavx512vnni'],
  },
  arm64: {
    ...Object.fromEntries(KERNEL_FILES.map((file) => [file, []])),
    'arm64/cpu.c': [],
    'arm64/neon.c': [],
    'arm64/dotprod.c': ['-march=armv8.2-a+dotprod'],
  },
};

interface System {
  readonly compiling: readonly string[];
  readonly linking: readonly string[];
  readonly files?: Record<string, readonly string[]>;
}

/** Each system has its own way to take Node-API's functions from the program that loads the addon. */
const UNIX: System = { compiling: ['-fPIC'], linking: [] };
const SYSTEMS: Record<string, System | undefined> = {
  darwin: { ...UNIX, linking: ['-undefined', 'dynamic_lookup'] },
  win32: { compiling: ['-DBUILDING_NODE_EXTENSION'], linking: [], files: { 'windows.c': [] } },
};

export function hasKernelsFor(arch: string): boolean {
  return FILES[arch] !== undefined;
}

/** Writes the header that the sources lack, and returns the fingerprint of all that an addon depends on. */
export async function prepareSources(): Promise<string> {
  const layouts = declareLayouts();
  const names = (await readdir(SOURCE_FOLDER, { recursive: true })).sort();
  const sources = names.filter((name) => /\.[ch]$/.test(name) && !name.startsWith('generated'));
  const recipes = ['compile.ts', 'targets.ts', 'requirements.txt'].map((name) => new URL(name, import.meta.url));
  const hash = createHash('sha256').update(layouts);
  for (const file of [...sources.map((name) => join(SOURCE_FOLDER, name)), ...recipes]) {
    hash.update(await readFile(file));
  }
  const header = join(SOURCE_FOLDER, 'generated/layouts.h');
  // Another build may be reading it.
  if ((await readFile(header, 'utf8').catch(() => '')) !== layouts) {
    await mkdir(dirname(header), { recursive: true });
    await writeFile(header, layouts);
  }
  return hash.digest('hex');
}

/** A running process has the old file mapped, so that must be replaced and not written over. */
async function install(binary: string, output: string, facts: Omit<AddonRecord, 'checksum'>): Promise<void> {
  const record: AddonRecord = { ...facts, checksum: checksumOf(binary) };
  await mkdir(dirname(output), { recursive: true });
  await copyFile(binary, `${output}.part`);
  await rename(`${output}.part`, output);
  await writeFile(recordPathOf(output), `${JSON.stringify(record)}\n`);
}

/** Writes the addon and its record, or rejects with what the compiler printed. */
export async function compileAddon(toolchain: Toolchain, output: string): Promise<void> {
  const { compiler, platform, arch, flags = [], respell = String, isPortable = false } = toolchain;
  const system = SYSTEMS[platform] ?? UNIX;
  const run = (words: readonly string[]): Promise<unknown> => {
    const args = [...compiler.slice(1), ...words.map(respell), ...flags];
    return promisify(execFile)(compiler[0], args, { timeout: COMPILER_TIMEOUT_MS });
  };
  const sources = await prepareSources();
  const headers = createRequire(import.meta.url)('node-api-headers').include_dir;
  const folder = await mkdtemp(join(tmpdir(), 'backpass-native-'));
  try {
    const objects: string[] = [];
    const files = { 'addon.c': [], 'pages.c': [], ...system.files, ...FILES[arch] };
    for (const [file, instructions] of Object.entries(files)) {
      const object = join(folder, `${basename(file, '.c')}.o`);
      const source = join(SOURCE_FOLDER, file);
      await run([...FLAGS, ...system.compiling, ...instructions, '-I', headers, '-c', source, '-o', object]);
      objects.push(object);
    }
    const binary = join(folder, basename(output));
    await run(['-shared', ...system.linking, ...objects, '-o', binary]);
    await install(binary, output, { sources, isPortable });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
