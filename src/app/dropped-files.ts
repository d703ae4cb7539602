// Works out what files from the user are for: a case with its data files, a checkpoint, or a data file alone.

import { caseSource, checkCaseSize } from '../cases/load.js';
import { dataFileOf, headOf, untilRead, wholeOf, type DataFile } from '../io/data-file.js';
import { readNpz } from '../io/numpy/npz.js';
import { isZip } from '../io/numpy/zip-reader.js';
import { unpackRaster } from '../io/rasters/read.js';
import type { App } from './panels/panel.js';
import { caseWithBed } from './run/case-with-bed.js';
import { configFor, fileKey, isBuiltIn, type RunConfig } from './run/config.js';
import { starterCase } from './run/starter-case.js';
import { bytesOfBlob } from './run/storage/blobs.js';
import { DEFAULT_VIEW } from './view-state.js';

const SIDECAR = /\.(aux\.xml|msk|prj|tfw|tiff?w|wld)$/i;
const CASE_FILE = /\.(toml|json)$/i;

function isCheckpoint(contents: DataFile, name: string): boolean {
  return isZip(headOf(contents, 64)) && readNpz(wholeOf(contents, name), name).has('format_version');
}

export async function openFiles(
  dropped: readonly File[],
  { launcher, workbench, notices }: App,
): Promise<void> {
  const start = (config: RunConfig): Promise<void> => launcher.startForeign(config, DEFAULT_VIEW);
  const current = launcher.draft?.config ?? workbench.session?.config;
  const files = new Map(current?.files);
  const data = dropped.filter(({ name }) => !CASE_FILE.test(name));
  for (const file of data) {
    const contents = await dataFileOf(file);
    if (await untilRead(() => isCheckpoint(contents, file.name))) return launcher.resume([file], file.name);
    await unpackRaster(contents, file.name);
    files.set(fileKey(file.name), contents);
  }
  const caseFile = dropped.find(({ name }) => CASE_FILE.test(name));
  if (caseFile) {
    checkCaseSize(caseFile.size, caseFile.name);
    return start(configFor(caseSource(await bytesOfBlob(caseFile), caseFile.name), files));
  }
  if (data.length === 0) return;
  const main = data.find(({ name }) => !SIDECAR.test(name));
  const isNamed = data.some(({ name }) => current?.source.text.toLowerCase().includes(fileKey(name)));
  if (current && (isNamed || !main)) return start({ ...current, files });
  if (!main) return;

  const { name } = main;
  const makeUpCase = async (): Promise<void> => {
    const source = await untilRead(() => starterCase(name, (path) => files.get(fileKey(path))));
    await start(configFor(source, files));
    notices.show('starter', `A case was made up around ${name}. Change it under Edit.`);
  };
  const isShallow = workbench.session?.problem.equation === 'shallow-water';
  if (!current || !isShallow || !isBuiltIn(current.source) || /\.np[yz]$/i.test(name)) return makeUpCase();
  notices.show('starter', `What is ${name} for?`, {
    "Use it as this case's bed": async () => start(await caseWithBed({ ...current, files }, name)),
    'Make up a case around it': makeUpCase,
  });
}
