import { formatCount, formatDuration, formatNumber } from '../../model/messages/wording.js';
import { button, div, element, licensesLink } from '../dom.js';
import type { App } from '../panels/panel.js';
import { describePrecision } from '../run/runners/runner.js';

export function createStatusBar({ workbench, stage }: App): HTMLElement {
  const progress = element('progress', { id: 'progress', max: 1, value: 0, ariaLabel: 'Progress' });
  const [clock, speed, description] = ['clock', 'speed', 'description'].map((id) => element('span', { id }));
  const cancel = button('Cancel', () => workbench.cancelOpening(), { id: 'cancel-setup', hidden: true });

  function timeLeft(): string {
    const { session, rate, until, isPlaying } = workbench;
    if (!session || !rate || !isPlaying || workbench.pace || session.time === 0) return '';
    return ` · ${formatDuration(Math.max(0, ((until - session.time) * session.cellUpdates) / session.time / rate))} left`;
  }

  function show(): void {
    const { session, setupFraction, platform, until } = workbench;
    const rate = workbench.pace ? undefined : workbench.rate;
    cancel.hidden = setupFraction === undefined || !session;
    const status = session?.runners[0].status;
    const where = status && status.backend !== 'gpu' ? `${status.adapter}, in a worker` : platform.name;
    speed.textContent = `${rate ? `${formatCount(rate)} cell updates/s on ` : ''}${where}${status?.precision === 'extended' ? ', extended' : ''}`;
    speed.title = status ? describePrecision(status) : '';
    if (setupFraction !== undefined || !session) {
      progress.value = setupFraction ?? 0;
      clock.textContent = `Setting up… ${Math.floor(100 * progress.value)}%`;
      return;
    }
    progress.value = session.time / until || 0;
    const mark = workbench.desk.open.isChangedByHand ? ' · changed by hand' : '';
    clock.textContent = `t = ${formatNumber(session.time, 5)} · step ${session.steps}${mark}${timeLeft()}`;
    if (description.textContent !== session.problem.description)
      description.textContent = description.title = session.problem.description;
  }

  workbench.on(['session', 'status'], show);
  show();
  const links = Object.entries({ 'manual/': 'Manual', 'bench/': 'Benchmark' }).map(([href, text]) =>
    element('a', { href, target: '_blank' }, text),
  );
  return element(
    'footer',
    { id: 'status' },
    progress,
    div('line', clock, cancel, div('remark', stage.readout, description), speed, ...links, licensesLink()),
  );
}
