import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Command } from 'commander';
import sirv from 'sirv';
import { ISOLATION_HEADERS } from '../../host/isolation.js';
import { CornerfluxError, InputError } from '../../model/messages/errors.js';
import { causeOf } from '../files.js';
import { withFlags, type JsonFlag } from '../flags.js';
import { SITE_FOLDER } from '../locations.js';
import { wholeNumber } from '../numbers.js';
import { addFolderSlash } from '../site-routes.js';
import { print, printJson } from '../terminal.js';

const LOOPBACK = '127.0.0.1';
const DEFAULT_PORT = 4173;
const LAST_PORT = 65_535;

async function serve({ port, json }: JsonFlag & { port: number }): Promise<void> {
  if (port > LAST_PORT) throw new InputError(`--port must be ${LAST_PORT} at most`);
  if (!existsSync(SITE_FOLDER)) throw new CornerfluxError('the site has not been built; run "npm run build"');
  const files = sirv(SITE_FOLDER, { etag: true });
  const server = createServer((request, response) => {
    for (const [name, value] of Object.entries(ISOLATION_HEADERS)) response.setHeader(name, value);
    addFolderSlash(request, response, () => files(request, response));
  }).listen(port, LOOPBACK);
  try {
    await once(server, 'listening');
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code === 'EADDRINUSE' ? 'it is in use' : causeOf(error);
    throw new CornerfluxError(`cannot listen on port ${port}: ${cause}; choose another with --port`);
  }
  const app = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
  if (json) printJson({ app, bench: `${app}bench/` });
  else print(`App:   ${app}\nBench: ${app}bench/`);
}

export function serveCommand(): Command {
  return withFlags(new Command('serve'), ['json'])
    .description('serve the app and the bench page to this machine only')
    .option('--port <number>', 'the port, or 0 for any free one', wholeNumber, DEFAULT_PORT)
    .action(serve);
}
