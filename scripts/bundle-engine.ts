import { build, type BuildOptions, type Plugin } from 'esbuild';
import { readdirSync } from 'node:fs';
import { join, relative, sep } from 'node:path';

const FOLDERS = ['core', 'peripherals'];

/** As it is imported: without `.ts` or `/index`. */
function moduleName(path: string): string {
  return path.replaceAll(sep, '/').replace(/(\/index)?\.ts$/, '');
}

/**
 * Bundles `core` and `peripherals` first, as one module. The command loads its parts lazily, and
 * esbuild makes variables of all the constants and classes that such a part imports. V8 would then
 * load and check each of those at every use.
 */
export async function engineAsOneModule(root: string, options: BuildOptions): Promise<Plugin> {
  const names = FOLDERS.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.ts'))
      .map((file) => moduleName(join(folder, file))),
  );
  const contents = names.map((name) => `export * as '${name}' from './${name}';`).join('\n');
  const { outputFiles } = await build({
    ...options,
    stdin: { contents, resolveDir: root },
    // Also spells `Infinity` as a constant. A global that is never read makes V8 box its neighbours.
    minifySyntax: true,
    write: false,
  });

  return {
    name: 'engine',
    setup(bundler): void {
      const namespace = 'engine';
      bundler.onResolve({ filter: /^engine$/, namespace }, ({ path }) => ({ path, namespace }));
      bundler.onResolve({ filter: /^\./ }, ({ path, resolveDir }) => {
        const name = moduleName(relative(root, join(resolveDir, `${path}.ts`)));
        return names.includes(name) ? { path: name, namespace } : undefined;
      });
      bundler.onLoad({ filter: /./, namespace }, ({ path }) => ({
        contents:
          path === 'engine'
            ? outputFiles[0].text
            : `module.exports = require('engine')['${path}'];`,
      }));
    },
  };
}
