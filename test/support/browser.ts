import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import puppeteer from 'puppeteer';
import sirv from 'sirv';
import { findChromium } from '../../src/node/chromium.js';
import { scratchFolder } from './scratch.js';

/** With fewer of these, an adapter appears but presenting to a canvas loses the device. */
const SWIFTSHADER = [
  '--enable-unsafe-webgpu',
  '--use-webgpu-adapter=swiftshader',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-angle=swiftshader',
  '--enable-unsafe-swiftshader',
];
const OFFLINE = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
];
const SUB_PATH = '/some/sub-path';

/** CORNERFLUX_TEST_GPU=hardware leaves the choice of adapter to the browser. */
export function launchBrowser(options = {}) {
  const adapter = process.env.CORNERFLUX_TEST_GPU === 'hardware' ? ['--enable-unsafe-webgpu'] : SWIFTSHADER;
  const sandbox = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  return puppeteer.launch({
    executablePath: findChromium(),
    args: [...adapter, ...OFFLINE, ...sandbox],
    protocolTimeout: 600_000,
    ...options,
  });
}

/** Serves a folder on loopback, below a sub-path. */
export async function serveFolder(folder, headers = {}) {
  const files = sirv(folder, { dev: true });
  const server = createServer((request, response) => {
    if (!request.url.startsWith(`${SUB_PATH}/`))
      return response.writeHead(request.url === '/favicon.ico' ? 204 : 404).end();
    for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
    request.url = request.url.slice(SUB_PATH.length);
    return files(request, response);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { url: `http://127.0.0.1:${server.address().port}${SUB_PATH}/`, close: () => server.close() };
}

/** A page with storage of its own, that collects its errors, requests and downloads. */
export async function openPage(browser, url, { prepare, viewport = { width: 1100, height: 640 } } = {}) {
  const downloads = scratchFolder();
  const context = await browser.createBrowserContext({
    downloadBehavior: { policy: 'allow', downloadPath: downloads },
  });
  const page = await context.newPage();
  const [errors, requests] = [[], []];
  page.setDefaultTimeout(120_000);
  page.on('pageerror', (error) => errors.push(String(error)));
  page.on('request', (request) => requests.push(request.url()));
  page.on('console', (message) => {
    // WebGPU reports invalid calls as warnings.
    if (
      message.type() === 'error' ||
      (message.type() === 'warn' && /invalid|while (calling|validating)/i.test(message.text()))
    )
      errors.push(message.text());
  });
  await page.setViewport(viewport);
  if (prepare) await page.evaluateOnNewDocument(prepare);
  await page.goto(url);
  const waitForText = (selector, pattern) =>
    page.waitForFunction(
      (css, source) => new RegExp(source).test(document.querySelector(css)?.textContent ?? ''),
      { polling: 100 },
      selector,
      pattern.source,
    );
  const click = async (selector) => {
    await page.waitForSelector(`${selector}:not(:disabled)`);
    await page.click(selector);
  };
  return {
    page,
    errors,
    requests,
    click,
    waitForText,
    close: () => context.close(),
    text: (selector) => page.$eval(selector, (node) => node.textContent),
    value: (selector) => page.$eval(selector, (node) => node.value),
    async type(selector, text) {
      await page.waitForSelector(selector);
      await page.$eval(selector, (node) => node.select());
      await page.focus(selector);
      await page.keyboard.sendCharacter(text);
    },
    /** Clicks, and gives the file that the click saves. */
    async download(selector) {
      for (const name of existsSync(downloads) ? readdirSync(downloads) : []) rmSync(join(downloads, name));
      await click(selector);
      for (let tries = 0; tries < 1200; tries++) {
        const names = readdirSync(downloads);
        const [name] = names;
        if (names.length === 1 && !/^\.|crdownload$/.test(name))
          return {
            name,
            path: join(downloads, name),
            bytes: new Uint8Array(readFileSync(join(downloads, name))),
          };
        await new Promise((resolve) => setTimeout(resolve, 100));
      }
      throw new Error(`${selector} saved nothing`);
    },
  };
}
