import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const root = fileURLToPath(new URL('../../../', import.meta.url));

/** Code that imports `backpass/client`, as an app's bundler would ship it. Its exports become the global `app`. */
export function bundle(code: string) {
  const { outputFiles, metafile } = buildSync({
    stdin: { contents: code, resolveDir: root },
    absWorkingDir: root,
    bundle: true,
    minify: true,
    globalName: 'app',
    metafile: true,
    write: false,
  });
  return { script: outputFiles[0].text, inputs: Object.keys(metafile.inputs).filter((path) => path !== '<stdin>') };
}
