import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const root = fileURLToPath(new URL('../../../', import.meta.url));

/** Code that imports `backpass/client`, as an app's bundler would ship it. */
export function bundle(code: string, format: 'esm' | 'cjs' = 'esm') {
  const { outputFiles, metafile } = buildSync({
    stdin: { contents: code, resolveDir: root },
    absWorkingDir: root,
    bundle: true,
    minify: true,
    format,
    metafile: true,
    write: false,
  });
  return { script: outputFiles[0].text, inputs: Object.keys(metafile.inputs).filter((path) => path !== '<stdin>') };
}
