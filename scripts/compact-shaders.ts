import type { Plugin } from 'vite';

/** A minifier leaves template strings alone, so this takes the comment lines and the indentation out of the shaders. */
export function compactShaders(): Plugin {
  return {
    name: 'compact-shaders',
    apply: 'build',
    transform: {
      filter: { id: /[\\/]shaders[\\/].*\.ts$/ },
      handler: (code) => ({ code: code.replace(/^ *\/\/.*\n/gm, '').replace(/^\s+/gm, ''), map: null }),
    },
  };
}
