import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addressOf, PAGES } from '../../scripts/manual/pages.js';
import { linkTo, useSite, withoutWebGpu } from '../support/app.js';

const open = useSite();
const MANUAL = 'dist/site/manual';
const htmlOf = (address) => readFileSync(join(MANUAL, address), 'utf8');

test('every page under docs is in the menu', () => {
  for (const name of readdirSync('docs').filter((file) => file.endsWith('.md')))
    expect(PAGES).toHaveProperty([`docs/${name}`]);
});

test.each(Object.keys(PAGES))('in %s every link resolves, and all mathematics is typeset', (file) => {
  const html = htmlOf(addressOf(file));
  const links = [...html.matchAll(/ (?:href|src)="(?!\w+:)([^"#]*)#?([^"]*)"/g)];
  const broken = links.filter(
    ([, path, id]) =>
      !existsSync(join(MANUAL, path)) ||
      (id && !(path ? htmlOf(path) : html).includes(` id="${decodeURIComponent(id)}"`)),
  );
  expect(broken.map(([link]) => link)).toEqual([]);
  expect(html.replace(/<(code|script)[^]*?<\/\1>/g, '').match(/.{0,30}\$.{0,30}/g)).toBeNull();
});

test('the app links to the manual, whose search finds the standard terms', async () => {
  const app = await open(linkTo('lake-at-rest', { cells: 8 }), { prepare: withoutWebGpu });
  await app.reaches(0.1);
  await app.page.goto(await app.page.$eval('#status a::-p-text(Manual)', ({ href }) => href));
  await app.type('#search input', 'boundary condition');
  const found = await app.page.waitForSelector('#search a[href$="/manual/boundary-conditions.html"]');
  await Promise.all([app.page.waitForNavigation(), found.click()]);
  expect(await app.text('main h1')).toBe('Boundary conditions');
  expect(await app.page.$$('main .katex')).not.toEqual([]);
});
