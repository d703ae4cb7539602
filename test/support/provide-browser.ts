// Makes sure that there is a Chromium: the browser tests drive it, and Node borrows its SwiftShader.

import { execFileSync, execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { findChromium } from '../../src/node/chromium.js';

function installWithApt() {
  if (process.getuid?.() !== 0 || !existsSync('/usr/bin/apt-get')) return undefined;
  console.log('Installing Chromium with apt');
  const options = {
    stdio: ['ignore', 'ignore', 'inherit'],
    env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
  };
  execFileSync('apt-get', ['update', '-qq'], options);
  execFileSync(
    'apt-get',
    ['install', '-y', '-qq', '--no-install-recommends', 'chromium', 'fonts-liberation'],
    options,
  );
  return findChromium();
}

function download() {
  console.log('Downloading Chrome with Puppeteer');
  return execSync('npx puppeteer browsers install chrome --format "{{path}}"', { encoding: 'utf8' })
    .trim()
    .split('\n')
    .at(-1);
}

export default function setup() {
  process.env.PUPPETEER_EXECUTABLE_PATH = findChromium() ?? installWithApt() ?? download();
}
