import type { Plugin } from 'vite';

const NAMED_IMPORT = /^import \{([^}]*)\} from ("\.[^"]*");/gm;

/**
 * Vitest reads an imported name through a getter at every use, which makes the reference backend a little
 * slower than in a build. This reads each once. That is the same, since the source has no circular imports and
 * exports no variable.
 */
export const directImports: Plugin = {
  name: 'direct-imports',
  enforce: 'post',
  transform(code, id) {
    if (!/\/(src|shaders)\/.*\.ts$/.test(id) || id.includes('node_modules')) return undefined;
    const direct = code.replace(
      NAMED_IMPORT,
      (_, names: string, path: string, at: number) =>
        `import * as $${at} from ${path}; const {${names.replaceAll(' as ', ': ')}} = $${at};`,
    );
    return { code: direct, map: null };
  },
};
