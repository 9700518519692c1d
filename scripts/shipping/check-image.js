// Follows the Dockerfile without a container engine. A folder stands for each stage's file system
// and this machine for the base images, so the image itself stays untested.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { inProject } from '../project.js';
import { inTemporaryFolder, outsideEnv, runOutside } from './outside.js';
import { checkNoHl7Packages, checkServed } from './served.js';

const linesOf = (file) =>
  readFileSync(inProject(file), 'utf8')
    .split('\n')
    .filter((line) => /^[^#]/.test(line));

const ignored = linesOf('.dockerignore');
const isInContext = (path) => !ignored.includes(relative(inProject(), path));

/** Moves each absolute path into the stage's folder. Only root can act as another user. */
function within({ root }, text) {
  const moved = text.replace(/(?<=^|[ =])\//g, `${root}/`);
  const [uid, gid] = [process.getuid(), process.getgid()];
  return uid === 0 ? moved : moved.replace(/\b\d+:\d+\b/g, `${uid}:${gid}`);
}

function copy(stage, words, stages) {
  const from = stages.get(/^--from=(.+)/.exec(words[0])?.[1]);
  const target = join(stage.cwd, words.at(-1));
  for (const name of words.slice(from ? 1 : 0, -1)) {
    const source = from ? within(from, name) : inProject(name);
    cpSync(source, statSync(source).isDirectory() ? target : join(target, basename(source)), {
      recursive: true,
      verbatimSymlinks: true,
      filter: (path) => from !== undefined || isInContext(path),
    });
  }
}

const INSTRUCTIONS = {
  WORKDIR: (stage, text) => mkdirSync((stage.cwd = within(stage, text)), { recursive: true }),
  COPY: (stage, text, stages) => copy(stage, text.split(' '), stages),
  RUN: (stage, text) => runOutside(['sh', '-c', within(stage, text)], stage),
  ENV(stage, text) {
    for (const [, name, value] of within(stage, text).matchAll(/(\w+)=(\S*)/g))
      stage.env[name] = value;
  },
  USER: (stage, text) => ([stage.uid, stage.gid] = within(stage, text).split(':').map(Number)),
  VOLUME: (stage, text) => (stage.volume = within(stage, text)),
  EXPOSE: (stage, text) => assert.equal(text, stage.env.CANONRY_PORT),
  HEALTHCHECK: (stage, text) => (stage.health = JSON.parse(text.slice(text.indexOf('[')))),
  ENTRYPOINT: (stage, text) => (stage.entrypoint = JSON.parse(text)),
  CMD: (stage, text) => (stage.command = JSON.parse(text)),
};

/** Gives the last stage. */
function build(folder) {
  const stages = new Map();
  let stage;
  for (const line of linesOf('Dockerfile')) {
    const [, instruction, text] = /^(\w+) (.*)/.exec(line);
    if (instruction === 'FROM') {
      stage = { root: join(folder, String(stages.size)), env: { ...outsideEnv } };
      stages.set(text.split(' ').at(-1), stage);
    } else {
      assert.ok(instruction in INSTRUCTIONS, `This check does not know ${instruction}`);
      INSTRUCTIONS[instruction](stage, text, stages);
    }
  }
  return stage;
}

await inTemporaryFolder(async (folder) => {
  chmodSync(folder, 0o755);
  const image = build(folder);
  assert.ok(image.uid > 0, 'The image runs as root');
  checkNoHl7Packages(image.root);

  let port;
  const healthStatus = () =>
    spawnSync(image.health[0], image.health.slice(1), {
      ...image,
      env: { ...image.env, CANONRY_PORT: port },
    }).status;
  // With no container around it, the server must stay on loopback.
  const env = { ...image.env, CANONRY_HOST: '127.0.0.1', CANONRY_PORT: '0', CANONRY_SAMPLES: '1' };
  await checkServed([...image.entrypoint, ...image.command], { ...image, env }, (address) => {
    ({ port } = new URL(address));
    assert.equal(healthStatus(), 0);
  });
  assert.equal(healthStatus(), 1);
  assert.ok(existsSync(join(image.volume, 'canonry.sqlite')), 'The data is not in the volume');
  runOutside([...image.entrypoint, 'verify'], image);
  console.log("The Dockerfile's steps give a healthy server that does not run as root.");
});
