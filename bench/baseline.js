// The release that speed is compared with, built from this repository's history.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inProject } from '../scripts/project.js';

export const BASELINE = '0d7d142';

const FOLDER = inProject('.generated', `baseline-${BASELINE}`);

function build() {
  const archive = execFileSync('git', ['archive', BASELINE], {
    cwd: inProject(),
    maxBuffer: 2 ** 28,
  });
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  execFileSync('tar', ['-x'], { cwd: FOLDER, input: archive });
  // The same versions of the packages, so that only Canonry's own code differs.
  symlinkSync(inProject('node_modules'), join(FOLDER, 'node_modules'), 'junction');
  execFileSync(process.execPath, ['scripts/build.js'], { cwd: FOLDER });
}

/** The path of its `canonry`. It is built the first time. */
export function baselineCommand() {
  const mark = join(FOLDER, 'built');
  if (!existsSync(mark)) {
    build();
    writeFileSync(mark, '');
  }
  return join(FOLDER, 'dist/src/cli/main.js');
}
