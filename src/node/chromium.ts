// Finds an installed Chromium, for the SwiftShader that it ships.

import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'];

/** Where packages keep the libraries when the command on PATH is only a script. */
const LIBRARY_FOLDERS = [
  '/usr/lib/chromium',
  '/usr/lib/chromium-browser',
  '/usr/lib64/chromium-browser',
  '/opt/google/chrome',
  '/snap/chromium/current/usr/lib/chromium-browser',
];

export const SWIFTSHADER_MANIFEST = 'vk_swiftshader_icd.json';

/** The browser named by PUPPETEER_EXECUTABLE_PATH, or else the first on PATH. */
export function findChromium(): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const onPath = COMMANDS.flatMap((command) => folders.map((folder) => join(folder, command)));
  return [process.env.PUPPETEER_EXECUTABLE_PATH, ...onPath].find((path) => path && existsSync(path));
}

function puppeteerDownloads(): string[] {
  const cache = join(process.env.PUPPETEER_CACHE_DIR ?? join(homedir(), '.cache', 'puppeteer'), 'chrome');
  const folders = (path: string): string[] =>
    readdirSync(path, { withFileTypes: true })
      .filter((entry) => entry.isDirectory())
      .map((entry) => join(path, entry.name));
  return existsSync(cache) ? folders(cache).flatMap(folders) : [];
}

export function findSwiftShaderFolder(): string | undefined {
  const browser = findChromium();
  const besideBrowser = browser ? [dirname(realpathSync(browser))] : [];
  return [...besideBrowser, ...LIBRARY_FOLDERS, ...puppeteerDownloads()].find((folder) =>
    existsSync(join(folder, SWIFTSHADER_MANIFEST)),
  );
}
