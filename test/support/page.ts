// The app without a browser. Its storage is in memory, its worker runs on this thread, and its notices are a list.

import { afterEach, vi } from 'vitest';
import { begin, firstDesk, openLink } from '../../src/app/beginning.js';
import { openFiles } from '../../src/app/dropped-files.js';
import { Launcher } from '../../src/app/launcher.js';
import { typed } from '../../src/app/open/desk.js';
import { Workbench } from '../../src/app/workbench.js';
import { InputError } from '../../src/model/messages/errors.js';

const databases = vi.hoisted(() => new Map());

vi.mock('idb-keyval', () => {
  // Node's structuredClone makes a blob of a file.
  const clone = (value) =>
    value instanceof File
      ? new File([value], value.name, value)
      : value instanceof Map
        ? new Map([...value].map(([key, file]) => [key, clone(file)]))
        : structuredClone(value);
  const table = (name) => databases.get(name) ?? databases.set(name, new Map()).get(name);
  return {
    createStore: (name) => name,
    set: async (key, value, store) => void table(store).set(key, clone(value)),
    get: async (key, store) => clone(table(store).get(key)),
    getMany: async (keys, store) => keys.map((key) => clone(table(store).get(key))),
    keys: async (store) => [...table(store).keys()],
    values: async (store) => [...table(store).values()].map(clone),
    del: async (key, store) => void table(store).delete(key),
    delMany: async (keys, store) => keys.forEach((key) => table(store).delete(key)),
  };
});

vi.mock('../../src/app/run/runners/assistant.js', async () => {
  const { Assistant } = await import('../../src/app/run/runners/worker.js');
  class AssistantWorker {
    assistant = new Assistant();
    ask = async (call) => call(this.assistant);
    stop = () => this.assistant.end();
  }
  return { AssistantWorker, lastingAssistant: async () => new AssistantWorker() };
});

// It needs no compiling.
vi.mock('../../src/simulation/set-up/cpu.js', async () => {
  const { createReferenceBackend } = await import('../../src/simulation/set-up/reference.js');
  return {
    createCpuBackend: async (...all) => ({ engine: await createReferenceBackend(...all), notes: [] }),
  };
});

let current;
afterEach(() => current?.workbench.close());

export const storedKeys = (database) => [...(databases.get(database)?.keys() ?? [])];

class Page {
  shown = new Map();
  bugs = [];
  notices = {
    show: (key, text, actions = {}) => this.shown.set(key, { text, actions }),
    dismiss: (key) => this.shown.delete(key),
    confirm: async () => true,
  };

  constructor(hash) {
    const storage = new Map();
    vi.stubGlobal('sessionStorage', {
      getItem: (key) => storage.get(key) ?? null,
      setItem: (key, value) => storage.set(key, value),
      removeItem: (key) => storage.delete(key),
    });
    vi.stubGlobal('location', { hash });
    vi.stubGlobal('document', { hidden: true, createElement: () => ({}) });
    vi.stubGlobal('requestAnimationFrame', () => 0);
    vi.stubGlobal('addEventListener', (...listener) => this.events.addEventListener(...listener));
  }

  get desk() {
    return this.workbench.desk;
  }

  get problem() {
    return this.workbench.session.problem;
  }

  /** Does it, and waits for the run to stop. It gives the user's mistake, if there is one. */
  async act(action) {
    let mistake;
    try {
      await action();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      mistake = error.message;
    }
    if (this.desk.open.isDemo) this.workbench.pause();
    do await new Promise(setImmediate);
    while (this.workbench.isLooping || this.desk.pending);
    await this.workbench.session.turn(async () => undefined);
    await this.workbench.save();
    await new Promise(setImmediate);
    if (this.bugs.length > 0) throw this.bugs[0];
    return mistake;
  }

  reload() {
    this.events?.dispatchEvent(new Event('pagehide'));
    const before = this.workbench;
    if (before) Object.assign(before, { emit: () => undefined }).close();
    const platform = { name: 'CPU', isHardware: false, reason: '' };
    this.events = new EventTarget();
    this.shown.clear();
    this.workbench = new Workbench(platform, firstDesk(platform));
    this.workbench.onError = (error) => this.bugs.push(error);
    this.launcher = new Launcher(this.workbench, this.notices);
    return this.act(() => begin(this));
  }

  follow(hash) {
    location.hash = hash;
    return this.act(() => openLink(this));
  }

  /** Takes the contents by name. */
  drop(files) {
    const dropped = Object.entries(files).map(([name, contents]) =>
      contents instanceof File ? contents : new File([contents], name),
    );
    return this.act(() => openFiles(dropped, this));
  }

  type(text) {
    this.workbench.update((desk) => typed(desk, text));
  }

  apply(text) {
    if (text !== undefined) this.type(text);
    return this.act(() => this.launcher.applyDraft());
  }

  choose(choices) {
    return this.act(() => this.launcher.choose(choices));
  }

  /** Runs on, as if that took long enough to be saved. */
  work(duration, seconds = 10) {
    this.workbench.autosave.computingSeconds += seconds;
    return this.act(() => this.workbench.play(this.workbench.session.time + duration));
  }

  /** The first notice's button of this name. */
  press(label) {
    const [key, { actions }] = [...this.shown].find(([, notice]) => label in notice.actions);
    this.shown.delete(key);
    return this.act(actions[label]);
  }

  async checkpoint() {
    const { session } = this.workbench;
    return session.turn(() => session.checkpoint(0));
  }
}

/** A new tab, in a browser that has stored nothing unless it `keepsSaves`. */
export async function openTab(hash = '', { keepsSaves = false } = {}) {
  current?.workbench.close();
  if (!keepsSaves) databases.clear();
  current = new Page(hash);
  await current.reload();
  return current;
}
