// The built command line lies in dist/lib, and finds its neighbours from there.

import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const LIBRARY_FOLDER = dirname(fileURLToPath(import.meta.url));

export const BENCH_WORKER = join(LIBRARY_FOLDER, 'bench-worker.js');
export const SITE_FOLDER = join(LIBRARY_FOLDER, '..', 'site');
