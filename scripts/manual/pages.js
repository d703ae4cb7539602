// The manual's pages, in the order of its menu. Each is a Markdown file that also reads well in the repository.

import { posix } from 'node:path';

export const SECTIONS = {
  Start: { 'README.md': 'Overview' },
  Tutorials: {
    'docs/shear-layers.md': 'Shear layers',
    'docs/dense-clouds.md': 'Dense clouds',
    'docs/stratified-flow.md': 'Stratified flow',
    'docs/wind-tunnel.md': 'A wind tunnel',
    'docs/coasts.md': 'Floods, rain and rivers',
    'docs/own-physics.md': 'Your own physics',
  },
  Running: {
    'docs/app.md': 'The app',
    'docs/command-line.md': 'The command line',
    'docs/library.md': 'The library',
  },
  'Writing a case': {
    'docs/cases.md': 'Case files',
    'docs/schemes.md': 'Schemes and time steps',
    'docs/boundary-conditions.md': 'Boundary conditions',
    'docs/sources.md': 'Sources',
    'docs/bodies.md': 'Bodies and axisymmetry',
    'docs/gravity.md': 'Gravity in a gas',
  },
  Results: {
    'docs/files.md': 'Files',
    'docs/precision.md': 'Precision',
    'docs/validation.md': 'Validation',
    'docs/performance.md': 'Performance',
    'docs/upgrading.md': 'Upgrading',
  },
  Numerics: {
    'docs/method.md': 'The method',
    'docs/physics.md': 'Further physics',
    'docs/glossary.md': 'Glossary',
  },
  Development: { 'docs/architecture.md': 'Architecture', 'CONTRIBUTING.md': 'Contributing' },
};

export const PAGES = Object.assign({}, ...Object.values(SECTIONS));

/** All pages are in one folder, so the site needs no base path. */
export function addressOf(file) {
  return file === 'README.md' ? 'index.html' : `${posix.basename(file, '.md').toLowerCase()}.html`;
}
