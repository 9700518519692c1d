// Compiles CQL into what the engine is given, with no server. The compiler runs from the build.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { allBuiltIns, bodyOfBuiltIn } from '../../src/core/binding/matching/built-ins.js';
import { DEFAULT_CQL_OPTIONS } from '../../src/features/kinds/library/cql/cql-options.js';
import { headerOf } from '../../src/features/kinds/library/cql/header.js';
import { translateTask } from '../../src/features/kinds/library/cql/sandbox-tasks.js';
import { Sandbox, TimeBudget } from '../../src/fhir/sandbox/sandbox.js';

const sandbox = new Sandbox(1024);
const digestOf = (content) => createHash('sha256').update(content).digest('hex');

export const bytesOf = (json) => Buffer.from(JSON.stringify(json));

const builtIn = (name) => bodyOfBuiltIn(allBuiltIns().find((it) => it.name === name));

const modelOf = (name, version, body) => ({ name, version, digest: digestOf(body), body });

export function modelFrom(name, version, file) {
  const content = [{ contentType: 'application/xml', data: readFileSync(file, 'base64') }];
  return modelOf(name, version, bytesOf({ resourceType: 'Library', content }));
}

const helpers = () =>
  Buffer.from(JSON.parse(builtIn('FHIRHelpers')).content[0].data, 'base64').toString();

/** The CQL and all that it includes, each after its own includes. */
function closureOf(cql, available, found = new Map()) {
  const { library, includes } = headerOf(cql);
  for (const { name } of includes) {
    const source = available.find((it) => headerOf(it).library.name === name);
    if (!found.has(name)) closureOf(source ?? helpers(), available, found);
  }
  const names = includes.map(({ name }) => name);
  return found.set(library.name, { name: library.name, version: library.version, cql, names });
}

const compiled = new Map();

async function elmOf(cql, available, models, options) {
  const includes = [...closureOf(cql, available).values()]
    .slice(0, -1)
    .map((it) => ({ ...it, digest: digestOf(it.cql), options }));
  const key = JSON.stringify([cql, includes]) + JSON.stringify(options);
  if (!compiled.has(key)) {
    const job = {
      cql,
      options,
      includes,
      namespaces: [],
      models: models.map(({ name, version, digest }) => ({ name, version, digest, position: 0 })),
      modelBodies: new Map(models.map(({ digest, body }) => [digest, body])),
    };
    const { output, diagnostics } = await sandbox.run(translateTask, job, new TimeBudget(100_000));
    const errors = diagnostics.filter(({ severity }) => severity === 'error');
    if (!output) throw new Error(errors.map((it) => `Line ${it.line}: ${it.message}`).join('\n'));
    compiled.set(key, output.elm.json);
  }
  return compiled.get(key);
}

/** A library's id is its name. `includes` are texts of CQL, and FHIRHelpers is built in. */
export async function compile(cql, { includes = [], models = [], options } = {}) {
  const allModels = [...models, modelOf('FHIR', '4.0.1', builtIn('FHIR'))];
  const libraries = [];
  for (const { name, names, cql: text } of closureOf(cql, includes).values()) {
    const elm = await elmOf(text, includes, allModels, { ...DEFAULT_CQL_OPTIONS, ...options });
    libraries.push({ id: name, name, elm, includes: names, terminology: {} });
  }
  return { libraries, terminology: [] };
}

/** Binds each `url` and `url|version` to the last of the resources that has it. */
export function withTerminology({ libraries }, resources) {
  const idOf = ({ url, version }) => `${url}|${version}`;
  const terminology = Object.fromEntries(
    resources.flatMap((it) => [it.url, idOf(it)].map((canonical) => [canonical, idOf(it)])),
  );
  return {
    libraries: libraries.map((library) => ({ ...library, terminology })),
    terminology: resources.map((it) => ({ id: idOf(it), body: bytesOf(it), terminology })),
  };
}

const digests = new WeakMap();
let programCount = 0;

/** As `EnginePool.run` takes a program. */
export function sourceOf(program) {
  if (!digests.has(program)) digests.set(program, `program-${++programCount}`);
  return { digest: digests.get(program), load: async () => program };
}

/** Calls one of the engine's task functions in this thread. Members that are bytes are given as JSON. */
export async function runTask(task, program, { testCase, measure, ...rest } = {}) {
  const job = { ...rest, testCase: bytesOf(testCase ?? {}), measure: bytesOf(measure ?? {}) };
  return (await task({ digest: sourceOf(program).digest, program, job })).result;
}

export const stopCompiler = () => sandbox.stop();
