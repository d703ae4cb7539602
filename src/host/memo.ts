/** Keeps what is merely worth not finding out again. Where it cannot, it forgets in silence. */
export interface Memo {
  get(key: string): string | undefined;
  set(key: string, value: string): void;
}

const PREFIX = 'cornerflux ';

/** A worker has no `localStorage`, and a page may be denied it. */
export const storageMemo: Memo = {
  get(key) {
    try {
      return localStorage.getItem(PREFIX + key) ?? undefined;
    } catch {
      return undefined;
    }
  },
  set(key, value) {
    try {
      localStorage.setItem(PREFIX + key, value);
    } catch {
      // It is then found out again.
    }
  },
};
