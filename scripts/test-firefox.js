// The app's main path in Firefox, whose WebGPU runs on Mesa's lavapipe. It needs the built site.
//
//   npm run test:firefox                 with WebGPU, and then without
//   FIREFOX=/path/to/firefox npm run …   another build than Debian's firefox-esr

/* global document, Event, File, navigator */

import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { resolve } from 'node:path';
import puppeteer from 'puppeteer';
import sirv from 'sirv';
import { lavapipeEnvironment } from './lavapipe.js';

const inRepository = (path) => resolve(import.meta.dirname, '..', path);
const BAY = readFileSync(inRepository('examples/bay.toml'), 'utf8')
  .replace('[160, 120]', '[32, 24]')
  .replace('end_time = 45', 'end_time = 5');

function controlsOf(page) {
  const waitFor = (selector, pattern) =>
    page.waitForFunction(
      (css, source) => new RegExp(source).test(document.querySelector(css)?.textContent ?? ''),
      { polling: 100 },
      selector,
      pattern.source,
    );
  const click = async (selector) => (await page.waitForSelector(`${selector}:not(:disabled)`)).click();
  return {
    waitFor,
    click,
    value: (selector) => page.$eval(selector, (node) => node.value),
    async reaches(time) {
      await waitFor('#clock', new RegExp(`^t = ${time} ·`));
      await waitFor('#play', /Play/);
    },
    drop: (name, text) =>
      page.evaluate(
        (fileName, contents) => {
          const files = [new File([contents], fileName)];
          // Firefox hides the files of a drop that a script has made.
          const drop = Object.assign(new Event('drop', { bubbles: true }), { dataTransfer: { files } });
          document.body.dispatchEvent(drop);
        },
        name,
        text,
      ),
  };
}

function mainPath(page, url, hasGpu) {
  const { waitFor, click, value, reaches, drop } = controlsOf(page);
  return {
    async 'the first case runs'() {
      await page.goto(url);
      await waitFor('#clock', /step [1-9]/);
      const [where, notices] = await Promise.all(
        ['#speed', '#notices'].map((id) => page.$eval(id, (node) => node.textContent)),
      );
      assert.equal(/in a worker/.test(where), !hasGpu, `it runs on ${where}. ${notices}`);
    },
    async 'a case from the gallery is compared'() {
      await click('#cases');
      await click('#case-bump-1d');
      await click('#compare');
      await page.waitForSelector('#compare[aria-pressed="true"]');
      await waitFor('#cases', /bump/i);
    },
    async 'a dropped case waits for its terrain'() {
      await drop('bay.toml', BAY);
      await waitFor('#edit-message', /does not have bay.asc/);
      await drop('bay.asc', readFileSync(inRepository('examples/bay.asc'), 'utf8'));
      await reaches(5);
    },
    async 'an edit outlasts a reload, and runs without a second drop'() {
      await page.focus('.cm-content');
      await page.keyboard.down('Control');
      await page.keyboard.press('Home');
      await page.keyboard.up('Control');
      await page.keyboard.type('main_field = "hu"\n');
      await page.reload();
      await reaches(5);
      await click('#tab-edit');
      await click('#apply-edit');
      await waitFor('#edit-message', /Applied/);
      assert.equal(await value('#field'), 'hu');
    },
    async 'Undo brings the case back'() {
      await click('#cases');
      await click('#case-bump-1d');
      await waitFor('#cases', /bump/i);
      await click('#notices button::-p-text(Undo)');
      await waitFor('#cases', /bay/);
    },
    async 'a link opens in another tab'() {
      await click('#tab-files');
      await click('#share');
      await page.waitForSelector('#share-link:not([hidden])');
      const [link, other] = [await value('#share-link'), await page.browser().newPage()];
      const there = controlsOf(other);
      await other.goto(link);
      await there.waitFor('#edit-message', /does not have bay.asc/);
      await there.drop('bay.asc', readFileSync(inRepository('examples/bay.asc'), 'utf8'));
      await there.reaches(5);
      assert.equal(await there.value('#grid'), '32,24');
    },
  };
}

/** ESR 140 is built without WebGPU, whatever the preferences say. */
async function lacksWebGpu(page, url) {
  await page.goto(`${url}icon.svg`);
  const refusal = await page.evaluate(() => navigator.gpu?.requestAdapter().then(() => '', String));
  return /not yet available/.test(refusal);
}

const server = createServer(sirv(inRepository('dist/site'), { dev: true })).listen(0, '127.0.0.1');
await once(server, 'listening');
try {
  for (const hasGpu of [true, false]) {
    const browser = await puppeteer.launch({
      browser: 'firefox',
      executablePath: process.env.FIREFOX ?? '/usr/bin/firefox-esr',
      env: hasGpu ? lavapipeEnvironment() : process.env,
      extraPrefsFirefox: { 'dom.webgpu.enabled': hasGpu, 'gfx.webgpu.ignore-blocklist': true },
      defaultViewport: { width: 1400, height: 900 },
    });
    try {
      const [page, errors] = [await browser.newPage(), []];
      page.setDefaultTimeout(120_000);
      page.on('pageerror', (error) => errors.push(String(error)));
      page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
      const url = `http://127.0.0.1:${server.address().port}/`;
      if (hasGpu && (await lacksWebGpu(page, url))) {
        console.log(`Not run with WebGPU: ${await browser.version()} has none. Name a newer one in FIREFOX.`);
        continue;
      }
      for (const [name, step] of Object.entries(mainPath(page, url, hasGpu))) {
        await step();
        assert.deepEqual(errors, []);
        console.log(`${hasGpu ? 'With' : 'Without'} WebGPU, ${name}.`);
      }
    } finally {
      await browser.close();
    }
  }
} finally {
  server.close();
}
