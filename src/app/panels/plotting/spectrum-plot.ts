import { hasWeights } from '../../../model/geometry/weights.js';
import { formatNumber } from '../../../model/messages/wording.js';
import { obstacleToSpectrum, plottedShells } from '../../../simulation/measuring/spectrum.js';
import { element, hint } from '../../dom.js';
import { portable } from '../../run/portable.js';
import { AssistantWorker } from '../../run/runners/assistant.js';
import { coalesced, Throttle } from '../../throttle.js';
import type { App, Panel } from '../panel.js';
import { LinePlot } from './line-plot.js';
import { perScheme, subjectOf } from './session-series.js';

/** It reads the whole state back, so it is worked out only while it is unfolded. */
export function spectrumSection({ workbench }: App): Required<Omit<Panel, 'onHide'>> {
  const plot = new LinePlot('spectrum-plot');
  const refusal = hint('');
  const root = element(
    'details',
    { id: 'spectrum' },
    element('summary', {}, 'Energy spectrum'),
    plot.root,
    refusal,
  );
  const throttle = new Throttle(0.5, 0.05);
  let worker: AssistantWorker | undefined;

  const show = coalesced(async () => {
    const session = workbench.session!;
    if (!root.open || plot.root.hidden || session.failure) return;
    await throttle.run(async () => {
      const snapshots = await session.turn(() =>
        Promise.all(session.runners.map((runner) => runner.snapshot())),
      );
      const problem = portable(session.config.source, session.problem);
      const spectra = await (worker ??= new AssistantWorker()).ask((assistant) =>
        Promise.all(snapshots.map((snapshot) => assistant.spectrum(problem, snapshot))),
      );
      plot.show(
        {
          title: `Kinetic energy by shell at t = ${formatNumber(snapshots[0].time, 4)}`,
          x: { label: 'wavenumber', isLog: true },
          y: { label: 'kinetic energy in the shell', isLog: true },
          series: perScheme(session, (n) => plottedShells(spectra[n])),
        },
        subjectOf(session),
      );
    });
  });
  root.ontoggle = () => workbench.attempt(show);

  return {
    root,
    refresh(): Promise<void> {
      const { problem } = workbench.session!;
      const obstacle = obstacleToSpectrum(problem);
      refusal.textContent = obstacle ? `There is none, since ${obstacle}.` : '';
      refusal.hidden = !obstacle;
      plot.root.hidden = !refusal.hidden;
      // Open sides are too common to be worth a word.
      root.hidden = plot.root.hidden && !hasWeights(problem);
      return show();
    },
    onFrame: () => (throttle.isDue || !workbench.isPlaying) && show(),
  };
}
