import { decode } from 'fast-png';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { configFor, problemOf } from '../../src/app/run/config.js';
import { encodeLink } from '../../src/app/run/storage/share-link.js';
import { DEFAULT_VIEW } from '../../src/app/view-state.js';
import { builtInSource } from '../../src/cases/built-in.js';
import { launchBrowser, openPage, serveFolder } from './browser.js';

/** The part of a share link from the # on. */
export function linkTo(name, options = {}, view = {}, choices = {}) {
  const config = { ...configFor(typeof name === 'string' ? builtInSource(name) : name), options, ...choices };
  return encodeLink(config, problemOf(config), { ...DEFAULT_VIEW, ...view });
}

/** Runs in the page: keeps hold of the real devices, and counts the bytes of their live buffers. */
export function watchGpu() {
  const live = new Set();
  const { requestDevice } = GPUAdapter.prototype;
  const { createBuffer } = GPUDevice.prototype;
  const { destroy } = GPUBuffer.prototype;
  window.devices = [];
  window.gpuBytes = () => [...live].reduce((sum, buffer) => sum + buffer.size, 0);
  GPUAdapter.prototype.requestDevice = async function (descriptor) {
    window.devices.push(await requestDevice.call(this, descriptor));
    return window.devices.at(-1);
  };
  GPUDevice.prototype.createBuffer = function (descriptor) {
    const buffer = createBuffer.call(this, descriptor);
    live.add(buffer);
    return buffer;
  };
  GPUBuffer.prototype.destroy = function () {
    live.delete(this);
    destroy.call(this);
  };
}

/** Gives a test file the built site. Every page that it opens must end without a console error. */
export function useSite(folder = 'dist/site', headers = {}) {
  let browser, site;
  const opened = [];
  beforeAll(async () => {
    [browser, site] = [await launchBrowser(), await serveFolder(folder, headers)];
  });
  afterEach(async () => {
    const pages = opened.splice(0);
    for (const { close } of pages) await close();
    expect(pages.flatMap(({ errors }) => errors)).toEqual([]);
  });
  afterAll(async () => {
    await browser?.close();
    site?.close();
  });
  return async function open(path = '', options = {}) {
    const tab = await openPage(browser, site.url + path, options);
    const { page, click, waitForText, text } = tab;
    const steps = async () => Number(/step (\d+)/.exec(await text('#clock'))?.[1] ?? NaN);
    opened.push(tab);
    return {
      ...tab,
      url: site.url,
      steps,
      waitForStep: (least) =>
        page.waitForFunction(
          (count) => Number(/step (\d+)/.exec(document.querySelector('#clock')?.textContent)?.[1]) >= count,
          { polling: 100 },
          least,
        ),
      async reaches(time) {
        await waitForText('#clock', new RegExp(`^t = ${time} ·`));
        await waitForText('#play', /Play/);
      },
      async panel(name) {
        await click(`#tab-${name.toLowerCase()}`);
        await waitForText('#sidebar:not([hidden]) h2', new RegExp(name));
      },
      async chooseCase(name, title) {
        await click('#cases');
        await click(`#case-${name}`);
        await waitForText('#cases', title);
      },
      async upload(...paths) {
        await (await page.$('#open-file')).uploadFile(...paths);
      },
      /** Replaces the text under Edit. */
      async typeCase(contents) {
        await page.focus('.cm-content');
        await page.keyboard.down('Control');
        await page.keyboard.press('a');
        await page.keyboard.up('Control');
        await page.keyboard.sendCharacter(contents);
      },
      async edit(contents) {
        await this.typeCase(contents);
        await click('#apply-edit');
      },
      /** Drops a file of text or bytes on the page. */
      drop: (name, contents) =>
        page.evaluate(
          (fileName, data) => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([Array.isArray(data) ? Uint8Array.from(data) : data], fileName));
            document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
          },
          name,
          typeof contents === 'string' ? contents : [...contents],
        ),
      noticeButton: (label) => page.locator(`#notices button::-p-text(${label})`).click(),
      colourRange: async () =>
        (await page.$eval('#colour-bar', (bar) => bar.ariaLabel))
          .split(', from ')[1]
          .split(' to ')
          .map(Number),
      /** What the screen shows of an element: the colour at shares of its width and height. */
      async look(selector) {
        // Otherwise the window shrinks to one pixel for a moment, and the pointer leaves the page.
        const shot = await (await page.$(selector)).screenshot({ captureBeyondViewport: false });
        const { width, height, data, channels } = decode(shot);
        return (x, y) => [
          ...data
            .subarray(channels * (Math.floor(y * height) * width + Math.floor(x * width)))
            .subarray(0, 3),
        ];
      },
    };
  };
}

/** Runs in the page. */
export const withoutWebGpu = () => delete Navigator.prototype.gpu;
