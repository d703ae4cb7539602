// What both a button and a key can do.

import type { SchemeName } from '../../model/schemes.js';
import { canRun } from '../../model/support.js';
import type { App } from '../panels/panel.js';
import { problemOf } from '../run/config.js';

/** The first two that can run the case, and are not running already, go beside it. */
const RIVALS: readonly SchemeName[] = ['fv2', 'fv1', 'gf', 'gf2', 'gf4', 'gf-shock'];

const ACTIONS = {
  togglePlay: ({ workbench }) => (workbench.isPlaying ? workbench.pause() : workbench.play()),
  step: ({ workbench }) => workbench.step(),
  reset: ({ launcher }) => launcher.reset(),
  toggleCompare: ({ launcher }) =>
    launcher.revise((open) => {
      if (open.compare.length > 0) return { ...open, compare: [] };
      const problem = problemOf(open);
      const rivals = RIVALS.filter((scheme) => scheme !== problem.scheme && canRun(scheme, problem));
      return { ...open, compare: rivals.slice(0, 2) };
    }),
  gallery: async (app) => (await import('./gallery.js')).openGallery(app),
  draw: async (app) => (await import('../draw/draw.js')).toggleDraw(app),
  zoomIn: ({ stage }) => stage.zoom(1.5),
  zoomOut: ({ stage }) => stage.zoom(1 / 1.5),
  zoomToFit: ({ stage }) => stage.zoom(0),
} satisfies Record<string, (app: App) => unknown>;

export type ActionName = keyof typeof ACTIONS;

export function perform(app: App, name: ActionName): void {
  app.workbench.attempt(() => ACTIONS[name](app));
}
