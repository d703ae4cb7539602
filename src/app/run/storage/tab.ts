// Keeps this tab's desk for a reload. The tab's own storage is written at once, and so holds the last key that was
// typed. Files and states are too large for it: each goes on the shelf, once.

import { delMany, getMany, keys, set } from 'idb-keyval';
import { InputError, type InputLocation } from '../../../model/messages/errors.js';
import type { Desk } from '../../open/desk.js';
import { MOST_KEPT_BYTES } from '../../open/files.js';
import { shelf } from './saves.js';

const DESK_KEY = 'cornerflux-desk';
/** A closed tab cannot clear up after itself. */
const KEPT_MILLISECONDS = 7 * 24 * 3600_000;

interface Flat {
  $shelf?: string;
  $map?: [string, unknown][];
  $error?: [string, InputLocation];
}

export interface KeptDesk {
  readonly desk: Desk;
  /** The part of the address from the # on, under which it was open. */
  readonly address: string;
}

/** Earlier releases kept what was open as a link, with the address under which it was open. */
export function releasedLink(): string | undefined {
  try {
    const [address, link] = JSON.parse(sessionStorage.getItem('cornerflux-open') ?? '[]') as string[];
    return address === location.hash ? link : undefined;
  } catch {
    return undefined;
  }
}

export class TabStore {
  private shelved = new Map<object, string>();
  private isSwept = false;

  async recall(): Promise<KeptDesk | undefined> {
    const json = sessionStorage.getItem(DESK_KEY);
    if (!json) return undefined;
    const names = new Set<string>();
    JSON.parse(json, (key, value: string) => void (key === '$shelf' && names.add(value)));
    const values = await getMany<object | undefined>([...names], shelf).catch(() => []);
    const found = new Map([...names].map((name, n) => [name, values[n]]));
    for (const [name, value] of found) if (value) this.shelved.set(value, name);
    const kept = JSON.parse(json, (_, value: Flat | null) => {
      if (value?.$map) return new Map(value.$map.filter(([, file]) => file));
      if (value?.$error) return new InputError(...value.$error);
      return value?.$shelf ? found.get(value.$shelf) : value;
    }) as Partial<KeptDesk>;
    return kept.desk?.open.source ? (kept as KeptDesk) : undefined;
  }

  async remember(kept: KeptDesk): Promise<void> {
    const [before, now] = [this.shelved, new Map<object, string>()];
    const flatten = (key: string, value: unknown): unknown => {
      if (value instanceof Map) return { $map: [...value] };
      if (value instanceof InputError) return { $error: [value.reason, value.location] };
      const isLarge =
        value instanceof Blob || (['start', 'standIns'].includes(key) && value instanceof Object);
      if (!isLarge) return value;
      if (value instanceof Blob && value.size > MOST_KEPT_BYTES) return undefined;
      if (!now.has(value)) now.set(value, before.get(value) ?? `tab ${Date.now()} ${Math.random()}`);
      return { $shelf: now.get(value) };
    };
    try {
      sessionStorage.setItem(DESK_KEY, JSON.stringify(kept, flatten));
    } catch {
      // What is open comes before the way back, and an older desk is worse than none.
      sessionStorage.removeItem(DESK_KEY);
      const desk = { ...kept.desk, past: [], future: [] };
      sessionStorage.setItem(DESK_KEY, JSON.stringify({ ...kept, desk }, flatten));
    }
    this.shelved = now;
    const unused = [...before].filter(([value]) => !now.has(value)).map(([, name]) => name);
    await Promise.all([
      ...[...now].filter(([value]) => !before.has(value)).map(([value, name]) => set(name, value, shelf)),
      unused.length > 0 && delMany(unused, shelf),
      this.sweep(),
    ]);
  }

  private async sweep(): Promise<void> {
    if (this.isSwept) return;
    this.isSwept = true;
    const isOld = (name: string): boolean =>
      Date.now() - Number(/^tab (\d+)/.exec(name)?.[1]) > KEPT_MILLISECONDS &&
      ![...this.shelved.values()].includes(name);
    await delMany((await keys<string>(shelf)).filter(isOld), shelf);
  }
}
