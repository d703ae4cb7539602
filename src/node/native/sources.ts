// What a build is made from. The cache's keys hold the hash of this module and of all that it imports.

import { writeC } from '../../cpu/compiler/c-writer.js';
import { compileRun, type Recipe } from '../../cpu/compiler/compile.js';
import { addonSource } from './addon.js';
import type { Sources } from './cache.js';

/** Roughly, by the size of the WebAssembly. */
const BUILD_SECONDS = { least: 0.15, perByte: 8e-6 };

export interface BuildPlan {
  readonly seconds: number;
  readonly sources: () => Sources;
}

export async function planBuild(recipe: Recipe, bits: number): Promise<BuildPlan> {
  const { bytes, programs, scheduled } = await compileRun(recipe);
  return {
    seconds: BUILD_SECONDS.least + BUILD_SECONDS.perByte * bytes.length,
    sources: () => ({ c: writeC(scheduled, recipe.precision, bits) + addonSource(), bytes, programs }),
  };
}
