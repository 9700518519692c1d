// Installs the packages if need be, and makes sure that SQLite's binding loads.
import { spawnSync } from 'node:child_process';
import './ensure-packages.js';
import { inProject, run } from './project.js';

// A prebuilt binding may need a newer C library than this system has, or may never have been fetched.
if (spawnSync(process.execPath, ['-r', 'sqlite3', '-e', ''], { cwd: inProject() }).status !== 0) {
  console.error('Compiling SQLite for this system. This takes a few minutes.');
  process.env.npm_config_build_from_source = 'true';
  run('npm', ['rebuild', 'sqlite3', '--ignore-scripts=false', '--loglevel=error']);
}
