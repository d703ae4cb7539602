// The formats that give each frame files of its own.

import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically, type Contents } from '../../files.js';
import { FINAL, type FileKind, type Frame, type Output, type Writer } from './writer.js';

/** The contents of a frame's files, by their endings. */
type Encoder = (output: Output, frame: Frame) => Record<string, Contents> | Promise<Record<string, Contents>>;

/** `ending` is a pattern. */
export function frameFiles(ending: string, encode: Encoder): FileKind {
  const names = new RegExp(`^(?:frame_(\\d+)|${FINAL})\\.${ending}$`);
  const open = (output: Output): Writer => ({
    cutBack(goesOn): void {
      for (const name of readdirSync(output.folder)) {
        const [isOurs, index] = names.exec(name) ?? [];
        if (isOurs && (index ? Number(index) >= output.records.frameTimes.length : goesOn))
          rmSync(join(output.folder, name));
      }
    },
    async append(frame): Promise<void> {
      for (const name of frame?.names ?? [])
        for (const [ending, contents] of Object.entries(await encode(output, frame!)))
          await writeAtomically(join(output.folder, `${name}.${ending}`), contents);
    },
  });
  return { names, open };
}
