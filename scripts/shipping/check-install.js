// Installs Canonry outside the checkout as its users do, and serves the samples.
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inProject } from '../project.js';
import { runClientExample } from './client-example.js';
import { inTemporaryFolder, outsideEnv, runOutside } from './outside.js';
import { checkNoHl7Packages, checkServed } from './served.js';

/** Each installs into a folder, and gives the command and the folder that has its node_modules. */
const WAYS = {
  pack(folder) {
    runOutside(['npm', 'pack', '--loglevel=warn', '--pack-destination', folder], {
      cwd: inProject(),
    });
    const [archive] = readdirSync(folder);
    mkdirSync(join(folder, 'lib'));
    const flags = ['--global', '--prefix', folder, '--allow-scripts=sqlite3'];
    runOutside(['npm', 'install', ...flags, `./${archive}`], { cwd: folder });
    return [join(folder, 'bin/canonry'), join(folder, 'lib')];
  },

  /** This takes what is committed. */
  git(folder) {
    const allowScripts = { sqlite3: true };
    writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, allowScripts }));
    runOutside(['npm', 'install', `git+${pathToFileURL(inProject())}`], { cwd: folder });
    return [join(folder, 'node_modules/.bin/canonry'), folder];
  },
};

const ways = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(WAYS);
if (!ways.every((way) => Object.hasOwn(WAYS, way))) {
  console.error('Usage: npm run check:install -- [pack] [git]');
  process.exit(2);
}

for (const way of ways) {
  await inTemporaryFolder(async (folder) => {
    const [canonry, project] = WAYS[way](folder);
    checkNoHl7Packages(folder);
    const cwd = join(folder, 'elsewhere');
    mkdirSync(cwd);
    const serve = [canonry, 'serve', '--samples', '--port', '0'];
    await checkServed(serve, { cwd, env: outsideEnv }, async (address) => {
      const { printed, shown } = await runClientExample(inProject(), project, address);
      assert.deepEqual(printed, shown);
    });
    runOutside([canonry, 'verify'], { cwd });
    console.log(
      `Installed from ${way}, Canonry serves the samples and the web app, and its client works.`,
    );
  });
}
