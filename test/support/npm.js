import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { folderWith } from './command.js';

/** Runs a program with none of the caller's settings. */
export const runAlone = (program, args, home, env) =>
  promisify(execFile)(program, args, {
    cwd: home,
    env: { PATH: process.env.PATH, HOME: home, ...env },
  });

/** Installs from a server's registry with the real npm. Gives a reader of the JSON under node_modules. */
export async function npmInstall(server, ...packages) {
  const home = folderWith({ 'package.json': { name: 'a-guide' } });
  const flags = [
    '--no-audit',
    '--no-fund',
    '--no-update-notifier',
    '--ignore-scripts',
    `--cache=${home}/cache`,
    `--globalconfig=${home}/none`,
  ];
  await runAlone(
    'npm',
    ['install', ...packages, `--registry=${server.address}/packages`, ...flags],
    home,
  );
  return (path) => JSON.parse(readFileSync(`${home}/node_modules/${path}`));
}

/** Runs the real `npm publish` in a folder. Gives what it printed, and its exit code. */
export function npmPublish(server, token, folder, ...flags) {
  const registry = `${server.address}/packages/`;
  const home = folderWith({ '.npmrc': `${registry.replace('http:', '')}:_authToken=${token}\n` });
  const settings = [
    `--registry=${registry}`,
    '--no-update-notifier',
    `--globalconfig=${home}/none`,
  ];
  return runAlone('npm', ['publish', folder, ...settings, ...flags], home).then(
    (printed) => ({ ...printed, code: 0 }),
    (error) => error,
  );
}
