import type { IncomingMessage, ServerResponse } from 'node:http';

/** The links of the bench page and of the manual are relative to their folders, so those addresses need their slash. */
export function addFolderSlash(request: IncomingMessage, response: ServerResponse, next: () => void): void {
  const [, folder, query = ''] = /^(\/(?:bench|manual))(\?.*)?$/.exec(request.url ?? '') ?? [];
  if (folder) response.writeHead(302, { location: `${folder}/${query}` }).end();
  else next();
}
