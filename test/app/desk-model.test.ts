// Random sequences of all that opens or changes a case. After each step, what runs is what Edit and Setup show,
// and whatever the user made is still there or on offer.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openTab } from '../support/page.js';
import { perform } from '../../src/app/controls/actions.js';
import { chosen, shownText } from '../../src/app/open/desk.js';
import { filesOf } from '../../src/app/open/files.js';
import { withText } from '../../src/app/open/open-case.js';
import { configFor, isBuiltIn } from '../../src/app/run/config.js';
import { listSaves } from '../../src/app/run/storage/saves.js';
import { DEFAULT_VIEW } from '../../src/app/view-state.js';
import { parseCase } from '../../src/cases/load.js';
import { checkpointOf, COAST, encoded, FLAT_COAST, linkOf, terrain, withLine } from '../support/coast.js';
import { SLOW } from '../support/slow.js';

const OF_THE_CHECKPOINT = terrain(7);
const CHECKPOINT = await checkpointOf(COAST, { 'dem.asc': OF_THE_CHECKPOINT }, { parameters: { half: 0.5 } });

const EDITS = [
  ['cells', '[2, 3]'],
  ['cells', '[4, 4]'],
  ['cells', '[4, 4'],
  ['half', '0.125'],
  ['half', '"unknown"'],
  ['domain', '{ x = [0, 200], y = [0, 400] }'],
  ['bed', '{ file = "dem.asc", scale = 2 }'],
  ['bed', '{ file = "coast_dem.asc" }'],
  ['bed', '{ b = -3 }'],
  ['end_time', '0.25'],
];
const CHOICES = [
  { cells: [3, 2] },
  { scheme: 'fv1' },
  { parameters: { half: '0.75' } },
  { compare: ['gf2'] },
];

const named = (text, n) => withLine(text, 'title', `"Coast ${n}"`);
const textMark = (text) => `text ${text}`;
const runMark = (title, time) => `run ${title} ${Number(time.toPrecision(4))}`;
const startMark = ({ summary }) => runMark(summary.split(',')[0], Number(/t = ([^,]+)/.exec(summary)?.[1]));

/** A mark for each thing in a piece of work that the user has made. */
function marksOf({ open, draft, choices }) {
  return [
    !isBuiltIn(open.source) && textMark(open.source.text),
    draft && textMark(draft.text),
    ...[...filesOf(open.source, open.files).values()].map((file) => `file ${file.lastModified}`),
    ...Object.entries(choices ?? {}).map((choice) => `choice ${JSON.stringify(choice)}`),
  ].filter(Boolean);
}

function marksInFront({ desk, workbench: { session, autosave } }) {
  const isLong = autosave.isLong && session.time > 0;
  return [...marksOf(desk), ...(isLong ? [runMark(session.problem.title, session.time)] : [])];
}

const marksBehind = ({ desk: { past, future } }) =>
  [...past, ...future].flatMap((work) => [...marksOf(work), work.open.start && startMark(work.open.start)]);

const isChoice = (mark) => mark.startsWith('choice');
const isRun = (mark) => mark.startsWith('run');

/** An edit takes the place of the text that it was made in. */
const isEditedBy = ({ open, draft }) => {
  const isOverRunning = draft && !draft.isAnother;
  return (mark) => isOverRunning && mark === textMark(open.source.text);
};

/** Each acts, checks its own effect, and gives a test for the marks that the user has knowingly replaced. */
const STEPS = {
  type(page, n, pick) {
    const { draft } = page.desk;
    const shown = shownText(page.desk);
    page.type(named(withLine(shown.includes('thickness = "2') ? shown : COAST, ...pick(EDITS)), n));
    return (mark) => draft && mark === textMark(draft.text);
  },
  async apply(page) {
    const [{ desk, problem }, text] = [page, shownText(page.desk)];
    const mistake = await page.apply();
    expect(shownText(page.desk)).toBe(text);
    expect(page.desk.draft?.error?.message).toBe(mistake);
    if (mistake) return expect(page.problem).toBe(problem);
    const lineOf = (of, key) => new RegExp(`^${key} = (.*)`, 'm').exec(of)?.[1];
    const base = (desk.draft ?? desk).open;
    const running = {
      cells: [page.problem.grid.nx, page.problem.grid.ny],
      half: page.problem.parameters.half,
    };
    for (const key of ['cells', 'half']) {
      const [before, now] = [base.source.text, text].map((of) => lineOf(of, key));
      if (before !== now) expect(running[key]).toEqual(JSON.parse(now));
    }
    if (base.options.scheme && !base.isPinned) expect(page.problem.scheme).toBe(base.options.scheme);
    // The file that an edit no longer names stays at hand.
    return (mark) => isEditedBy(desk)(mark) || (!desk.draft?.isAnother && mark.startsWith('file'));
  },
  async edit(page, n, pick) {
    const isReplaced = STEPS.type(page, n, pick);
    const isApplied = await STEPS.apply(page);
    return (mark) => isReplaced(mark) || isApplied?.(mark);
  },
  enterChoice(page, _, pick) {
    if (page.problem.parameters.half) page.workbench.update((desk) => chosen(desk, pick(CHOICES)));
    return isChoice;
  },
  async applyChoices(page) {
    const { choices = {} } = page.desk;
    if (await page.choose(choices)) return undefined;
    expect(page.desk.choices).toBeUndefined();
    const { grid, scheme, parameters } = page.problem;
    const { compare } = page.desk.open;
    expect({
      cells: [grid.nx, grid.ny],
      scheme,
      parameters: { half: String(parameters.half) },
      compare,
    }).toMatchObject(choices);
    return isChoice;
  },
  async grid(page) {
    const mistake = await page.choose({ cells: [2, 2] });
    if (mistake) expect(mistake).toMatch(/does not have .*drop it in/);
    else expect(page.problem.grid).toMatchObject({ nx: 2, ny: 2 });
    return (mark) => mark.startsWith('choice ["cells"');
  },
  async dropCase(page, n, pick) {
    const text = named(withLine(COAST, ...pick(EDITS)), n);
    await page.drop({ 'coast.toml': text });
    expect(shownText(page.desk)).toBe(text);
  },
  async dropTerrain(page, n, pick) {
    const [{ desk }, name] = [page, pick(['dem.asc', 'dem.asc', 'coast_dem.asc'])];
    const isNamed = shownText(desk).includes(`"${name}"`);
    if (!isNamed && !desk.open.source.text.includes(`"${name}"`)) return undefined;
    const file = new File([terrain(10 + n)], name, { lastModified: n });
    const mistake = await page.drop({ [name]: file });
    expect(mistake ?? '').not.toContain(`does not have ${name}`);
    if (!mistake) expect(await page.desk.open.files.get(name).text()).toBe(terrain(10 + n));
    if (isNamed) expect(shownText(page.desk)).toBe(shownText(desk));
    if (!mistake && isNamed && desk.draft?.isAnother)
      expect(page.desk.open).toMatchObject({
        view: desk.draft.open.view,
        ...(desk.draft.open.until && { until: desk.draft.open.until }),
      });
    const isRenamed = isNamed && !desk.open.source.text.includes(`"${name}"`) && !desk.draft.isAnother;
    return (mark) => (isNamed && isEditedBy(desk)(mark)) || (isRenamed && mark.startsWith('file'));
  },
  async dropCheckpoint(page) {
    expect(await page.drop({ 'checkpoint.npz': CHECKPOINT })).toBeUndefined();
    expect([shownText(page.desk), page.problem.parameters.half]).toEqual([COAST, 0.5]);
  },
  async link(page, n, pick) {
    const text = named(pick([COAST, FLAT_COAST]), n);
    const mistake = await page.follow(linkOf(text, 0.125));
    expect(shownText(page.desk)).toBe(text);
    if (!mistake) expect([page.workbench.session.time, page.workbench.view.field]).toEqual([0.125, 'hu']);
  },
  async compareWhileSettingUp(page, n) {
    const source = { fileName: 'next.toml', text: named(FLAT_COAST, n) };
    await page.act(async () => {
      page.workbench.attempt(() => page.launcher.start({ ...configFor(source), view: DEFAULT_VIEW }));
      perform(page, 'toggleCompare');
    });
    expect([shownText(page.desk), page.workbench.session.runners.length]).toEqual([source.text, 3]);
  },
  async reload(page) {
    const seen = async () => ({
      text: shownText(page.desk),
      running: page.desk.open.source.text,
      choices: page.desk.choices,
      view: page.workbench.view,
      until: page.workbench.until,
      isChangedByHand: page.desk.open.isChangedByHand,
      saves: (await listSaves()).map(({ id }) => id).sort(),
    });
    const before = await seen();
    expect(await page.reload()).toBeUndefined();
    expect(await seen()).toEqual(before);
    // One that was paused plays on.
    return isRun;
  },
  async work(page) {
    await page.work(0.25);
    return isRun;
  },
  async resume(page, _, pick) {
    const saves = await listSaves();
    if (saves.length === 0) return;
    const saved = pick(saves);
    expect(await page.act(() => page.launcher.resumeSave(saved))).toBeUndefined();
    expect(page.workbench.session.time).toBeGreaterThanOrEqual(saved.time);
  },
  async changeByHand(page, n) {
    const { time } = page.workbench.session;
    const text = `${page.desk.open.source.text}# stroke ${n}\n`;
    expect(await page.act(() => page.launcher.changeByHand((open) => withText(open, text)))).toBeUndefined();
    expect([shownText(page.desk), page.desk.open.isChangedByHand, page.workbench.session.time]).toEqual([
      text,
      true,
      time,
    ]);
  },
  async undo(page, _, pick) {
    const [list, go] = pick([
      ['past', 'undo'],
      ['past', 'undo'],
      ['future', 'redo'],
    ]);
    const [earlier] = page.desk[list];
    expect(await page.act(() => page.launcher[go]())).toBeUndefined();
    if (earlier)
      expect([shownText(page.desk), page.desk.choices]).toEqual([shownText(earlier), earlier.choices]);
  },
};

/** Against the library's reading of the text, with the files themselves and never a checkpoint's arrays. */
async function expectWhatIsShownToRun({ desk: { open }, problem, workbench }) {
  const texts = new Map([['dem.asc', OF_THE_CHECKPOINT]]);
  for (const [name, file] of open.files) texts.set(name, await file.text());
  const expected = parseCase(open.source.text, {
    ...open.options,
    readFile: (path) => encoded(texts.get(path) ?? ''),
  });
  const essentials = ({ title, grid, scheme, cfl, endTime, parameters, bed }) => {
    const heights = typeof bed?.data === 'object' && [...bed.data];
    return { title, grid, scheme, cfl, endTime, parameters, heights };
  };
  expect(essentials(problem)).toEqual(essentials(expected));
  expect(workbench.session.runners.slice(1).map((runner) => runner.problem.scheme)).toEqual(open.compare);
  if (problem.parameters.half) expect(problem.parameters.thickness).toBe(2 * problem.parameters.half);
}

async function follow(steps) {
  const page = await openTab(linkOf(FLAT_COAST));
  for (const [n, [name, index]] of steps.entries()) {
    const [inFront, behind] = [marksInFront(page), marksBehind(page)];
    const isReplaced = await STEPS[name](page, n, (list) => list[index % list.length]);
    await expectWhatIsShownToRun(page);
    const stays = marksInFront(page);
    const gone = inFront.filter((mark) => !stays.includes(mark) && !isReplaced?.(mark));
    expect(marksBehind(page)).toEqual(expect.arrayContaining(gone));
    if (gone.length > 0 && !['changeByHand', 'undo'].includes(name))
      expect(page.shown.get('undo').actions).toHaveProperty('Undo');
    const made = behind.filter((mark) => mark && !mark.includes('NaN') && !(name === 'undo' && isRun(mark)));
    expect([...stays, ...marksBehind(page)]).toEqual(expect.arrayContaining(made));
  }
}

const STEP = fc.tuple(fc.constantFrom(...Object.keys(STEPS)), fc.nat(29));
const holdsFor = (numRuns, seed) =>
  fc.assert(fc.asyncProperty(fc.array(STEP, { maxLength: 20, size: 'max' }), follow), { numRuns, seed });

test('what runs is what is shown, and nothing is lost', () => holdsFor(12, 1));

test('the same holds for many more sequences', SLOW, () => holdsFor(200, 2));
