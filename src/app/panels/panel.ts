import type { Launcher } from '../launcher.js';
import type { Notices } from '../controls/notices.js';
import type { Stage } from '../stage/stage.js';
import type { Workbench } from '../workbench.js';

/** What the page's controls act on. */
export interface App {
  readonly workbench: Workbench;
  readonly launcher: Launcher;
  readonly notices: Notices;
  readonly stage: Stage;
  showPanel(name: 'Files'): Promise<void>;
}

export type Page = Omit<App, 'stage'>;

export interface Panel {
  readonly root: HTMLElement;
  /** When it is shown, and when another run starts while it is. */
  refresh(): unknown;
  /** After each frame while it is shown. */
  onFrame?(): unknown;
  onHide?(): void;
}
