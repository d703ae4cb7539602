// What this tab had open, as a share link, so that a reload opens it again.

import type { Workbench } from '../../workbench.js';

const KEY = 'cornerflux-open';

/** The link, if the address is still the one under which it was open. */
export function lastOpened(): string | undefined {
  try {
    const [address, link] = JSON.parse(sessionStorage.getItem(KEY) ?? '[]') as string[];
    return address === location.hash ? link : undefined;
  } catch {
    return undefined;
  }
}

export async function rememberOpened(workbench: Workbench): Promise<void> {
  if (workbench.autosave?.isDemo) return;
  const { encodeLink } = await import('./share-link.js');
  const { session, view } = workbench;
  try {
    if (session)
      sessionStorage.setItem(
        KEY,
        JSON.stringify([location.hash, encodeLink(session.config, session.problem, view)]),
      );
  } catch {
    // The browser stores nothing, or the case is too long for a link. A reload then follows the address.
  }
}
