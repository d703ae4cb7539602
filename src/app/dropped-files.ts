// Works out what files from the user are for: a case with its data files, a checkpoint, or a data file alone.

import { caseSource, checkCaseSize } from '../cases/load.js';
import { headOf, LARGE_FILE_BYTES, untilRead, wholeOf } from '../io/data-file.js';
import { readNpz } from '../io/numpy/npz.js';
import { isZip } from '../io/numpy/zip-reader.js';
import { InputError } from '../model/messages/errors.js';
import { givenFiles, latestCase, revision } from './open/desk.js';
import { fileKey, filesOf, findFile, MissingFileError, readFiles, type Files } from './open/files.js';
import { openCase, restarted, withFiles } from './open/open-case.js';
import type { Page } from './panels/panel.js';
import { caseWithBed } from './run/case-with-bed.js';
import { configFor, isBuiltIn } from './run/config.js';
import { outlineIn, starterCase } from './run/starter-case.js';
import { bytesOfBlob } from './run/storage/blobs.js';

const SIDECAR = /\.(aux\.xml|msk|prj|tfw|tiff?w|wld)$/i;
const CASE_FILE = /\.(toml|json)$/i;

function holdsArray(array: string, files: Files, name: string): Promise<boolean> {
  const contents = findFile(files, name)!;
  return untilRead(() => isZip(headOf(contents, 64)) && readNpz(wholeOf(contents, name), name).has(array));
}

/** A browser can no longer read a file once that has been changed on the disk. */
async function copyOf(file: File): Promise<File> {
  const { name, size, lastModified } = file;
  return size > LARGE_FILE_BYTES ? file : new File([await file.arrayBuffer()], name, { lastModified });
}

async function makeUpCase(name: string, files: Files, { launcher, notices }: Page): Promise<void> {
  const source = await untilRead(() => starterCase(name, (path) => findFile(files, path)));
  const pointer = (await holdsArray('t', files, name))
    ? ' The file holds only the fields of a run. To go on with that run, open the checkpoint.npz beside it.'
    : '';
  const tell = (): void =>
    notices.show('starter', `A case was made up around ${name}. Change it under Edit.${pointer}`);
  try {
    if (await launcher.start({ ...openCase(configFor(source, files)), madeUpFor: fileKey(name) })) tell();
  } catch (error) {
    if (error instanceof InputError) tell();
    throw error;
  }
}

/** Gives them to the draft or to the case, whichever reads one of them. Resolves to whether one did. */
async function giveToCase(data: Files, { workbench, launcher }: Page): Promise<boolean> {
  const { desk } = workbench;
  const { draft } = desk;
  const { source, until } = latestCase(desk);
  const isForDraft = draft && filesOf({ ...draft.open.source, text: draft.text }, data).size > 0;
  if (!isForDraft && filesOf(source, data).size === 0) return false;
  workbench.update(() => givenFiles(desk, data));
  if (isForDraft) await launcher.applyDraft();
  else await launcher.launch(revision(desk, (open) => restarted({ ...withFiles(open, data), until })));
  return true;
}

async function openData(data: Files, page: Page): Promise<void> {
  const { workbench, launcher, notices } = page;
  const { draft, pending } = workbench.desk;
  const open = latestCase(workbench.desk);
  const { files } = withFiles(draft?.open ?? open, data);
  await readFiles(files);
  const main = [...data.values()].find(({ name }) => !SIDECAR.test(name))?.name;
  if (!main) {
    if (await giveToCase(data, page)) return;
    throw new InputError(`${[...data.keys()].join(', ')} goes beside a raster; drop the two together`);
  }
  const makeUp = { 'Make up a case around it': () => makeUpCase(main, files, page) };
  // A text that the page wrote for another file of this name says nothing about this one.
  const shown = draft ? draft.text === draft.open.source.text && draft.open : open;
  if (shown && shown.madeUpFor === fileKey(main)) return makeUpCase(main, files, page);
  try {
    if (await giveToCase(data, page)) return;
  } catch (error) {
    if (
      error instanceof InputError &&
      !(error instanceof MissingFileError) &&
      fileKey(error.location.file ?? '') === fileKey(main)
    )
      notices.show('starter', `${main} does not fit the case that names it.`, makeUp);
    throw error;
  }
  const isShallow = !pending && workbench.session?.problem.equation === 'shallow-water';
  const isRaster =
    !/\.np[yz]$/i.test(main) && !(await untilRead(() => outlineIn(main, (path) => findFile(files, path))));
  if (draft?.isAnother || !isShallow || !isBuiltIn(open.source) || !isRaster)
    return makeUpCase(main, files, page);
  notices.show('starter', `What is ${main} for?`, {
    "Use it as this case's bed": async () =>
      launcher.start(await caseWithBed(restarted({ ...workbench.desk.open, files, until: undefined }), main)),
    ...makeUp,
  });
}

export async function openFiles(dropped: readonly File[], page: Page): Promise<void> {
  const { launcher, workbench } = page;
  const data = new Map<string, File>();
  for (const file of dropped)
    if (!CASE_FILE.test(file.name)) data.set(fileKey(file.name), await copyOf(file));
  await readFiles(data);
  for (const [key, file] of data) {
    if (!(await holdsArray('format_version', data, file.name))) continue;
    data.delete(key);
    // A blob of its own lets go of the bytes that were read.
    const start = { checkpoints: [file.slice()], summary: file.name, computingSeconds: 0 };
    return void (await launcher.resume(start, { files: data }));
  }
  const caseFile =
    dropped.find(({ name }) => /\.toml$/i.test(name)) ?? dropped.find(({ name }) => CASE_FILE.test(name));
  if (!caseFile) return data.size > 0 ? openData(data, page) : undefined;
  checkCaseSize(caseFile.size, caseFile.name);
  const source = caseSource(await bytesOfBlob(caseFile), caseFile.name);
  const { files } = withFiles(workbench.desk.draft?.open ?? latestCase(workbench.desk), data);
  await launcher.start(openCase(configFor(source, files)));
}
