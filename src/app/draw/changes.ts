// A stroke gives another text and another checkpoint, from which the run then goes on.

import type { CaseSource } from '../../cases/built-in.js';
import { keepPipelines } from '../../gpu/device/pipeline.js';
import type { Problem } from '../../model/problem.js';
import { changedByHand } from '../../simulation/changing/by-hand.js';
import { withText, type OpenCase } from '../open/open-case.js';
import type { App } from '../panels/panel.js';
import type { Platform } from '../platform.js';
import { isLarge, problemsOf } from '../run/config.js';
import { Session } from '../run/session.js';
import { chunksToBlob } from '../run/storage/blobs.js';
import { readCheckpoints } from '../run/storage/restore.js';
import type { Workbench } from '../workbench.js';
import { readyFor, withStroke } from './drawn-case.js';
import { coverOf, type Stroke, type Tool } from './stroke.js';

export class NothingErased extends Error {}

async function changed(
  session: Session,
  platform: Platform,
  before: OpenCase,
  checkpoints: readonly Blob[],
  { source, paint }: { source: CaseSource; paint?: Float32Array },
): Promise<{ open: OpenCase; problems: Problem[]; checkpoints: Blob[] }> {
  // It is the same run, so it keeps even the settings that an edit would drop.
  const open = { ...withText(before, source.text), options: before.options };
  const [problems, restored] = [problemsOf(open, platform), await readCheckpoints(checkpoints)];
  const blobs: Blob[] = [];
  for (const [n, { checkpoint }] of restored.entries()) {
    // Its solid has been cut to the grid already.
    const problem = session.problems[n];
    const change = { source: open.source, problem: problems[n], paint };
    blobs.push(await chunksToBlob(await changedByHand({ ...checkpoint, problem }, change)));
  }
  return { open, problems, checkpoints: blobs };
}

/** Resolves to whether the run has taken it. */
export function applyStroke({ workbench, launcher }: App, stroke: Stroke): Promise<boolean> {
  return launcher.changeByHand(async (before) => {
    const session = workbench.session!;
    const source = withStroke(before.source, session.problem, stroke);
    if (stroke.tool === 'erase' && source.text === before.source.text) throw new NothingErased();
    const paint = stroke.tool === 'dye' ? coverOf(stroke, session.problem.grid) : undefined;
    const [start, change] = [before.start!, { source, paint }];
    const { open, checkpoints } = await changed(
      session,
      workbench.platform,
      before,
      start.checkpoints,
      change,
    );
    if (paint && session.fieldNamed(workbench.view.field).name !== 'dye')
      workbench.setView({ field: 'dye', range: undefined });
    return { ...open, start: { ...start, checkpoints } };
  });
}

const rehearsedTools = new WeakMap<Session, Tool>();

/** Sets up the run that a stroke would lead to, and drops it. The stroke then finds its programs compiled. */
export async function rehearse({ session, desk, platform }: Workbench, tool: Tool): Promise<void> {
  if (!session || session.failure || rehearsedTools.get(session) === tool) return;
  rehearsedTools.set(session, tool);
  if (platform.device) keepPipelines(platform.device);
  const { problem } = session;
  if (isLarge(session.problems, platform)) return;
  const source = readyFor(tool, desk.open.source, problem);
  const paint = tool === 'dye' ? new Float32Array(problem.grid.nx * problem.grid.ny) : undefined;
  const present = await session.turn(() => session.checkpoints());
  const { open, problems, checkpoints } = await changed(session, platform, desk.open, present, {
    source,
    paint,
  });
  const restored = await readCheckpoints(checkpoints);
  const run = await Session.create({ config: open, problems, restored, platform });
  run.destroy();
}
