import { readdirSync, readFileSync } from 'node:fs';
import { inProject } from '../../support/command.js';
import { Team } from '../../support/releasing.js';
import { useServer } from '../../support/server.js';
import { ARTIFACT_EFFECTS } from './artifact-effects.js';
import { storeContent } from './content.js';
import { NO_ARTIFACTS, REFUSED, WITHOUT_EFFECT } from './differences.js';
import { EVALUATION_EFFECTS } from './evaluation-effects.js';
import { LIFECYCLE_EFFECTS } from './lifecycle-effects.js';
import { TERMINOLOGY_EFFECTS } from './terminology-effects.js';

const EFFECTS = [
  ...TERMINOLOGY_EFFECTS,
  ...ARTIFACT_EFFECTS,
  ...LIFECYCLE_EFFECTS,
  ...EVALUATION_EFFECTS,
];

/** CRMI and Using CQL are written for R4. */
const PACKAGES = {
  'hl7.fhir.r4.examples': 'r4',
  'hl7.fhir.r4b.core': 'r4b',
  'hl7.fhir.r5.core': 'r5',
  'hl7.fhir.uv.crmi': 'r4',
  'hl7.fhir.uv.cql': 'r4',
};

const DEFINITIONS = Object.entries(PACKAGES).flatMap(([name, fhir]) =>
  readdirSync(inProject('node_modules', name))
    .filter((file) => /^OperationDefinition-(?!.*example)/.test(file))
    .map((file) => ({ fhir, ...JSON.parse(readFileSync(inProject('node_modules', name, file))) })),
);

const server = useServer({ flags: ['--max-cql-mb', '2048'] });
let team, ours, inputs;

/** FHIR's `$graphql` is a language, and has tests of its own. */
const isHeldHere = ({ code }) => code !== 'graphql';

beforeAll(async () => {
  team = await Team.of(server);
  await storeContent(server.admin);
  const [{ operation, resource }] = (await server.admin.get('metadata')).body.rest;
  const served = [...operation, ...resource.flatMap((it) => it.operation ?? [])].map(
    ({ name }) => name,
  );
  ours = DEFINITIONS.filter((it) => served.includes(it.code) && isHeldHere(it));
  inputs = ours.flatMap((definition) =>
    (definition.parameter ?? [])
      .filter(({ use }) => use === 'in')
      .map((parameter) => ({
        ...parameter,
        definition,
        key: `${definition.code} ${parameter.name}`,
      })),
  );
});

const ANY_TYPE = { Resource: 'Basic', CanonicalResource: 'Library' };
const typesOf = ({ resource = [] }) => resource.map((type) => ANY_TYPE[type] ?? type);

/** Why the server does not take a request at all. A fault in a value is no such reason. */
async function refusalOf({ fhir, code }, path, query = '') {
  const { body } = await server.admin.on(fhir).post(`${path}$${code}${query}`);
  const text = body.issue?.[0].details.text ?? '';
  return /Nothing is served|does not apply to|does not support the parameter|can only be false/.exec(
    text,
  )?.[0];
}

function refusalOfInput({ definition, name }) {
  const [type] = typesOf(definition);
  const path = definition.system ? '' : definition.type ? `${type}/` : `${type}/absent/`;
  return refusalOf(definition, path, `?${name}=true`);
}

const isProved = ({ definition, name }) =>
  EFFECTS.some(({ code, names }) => code === definition.code && names.includes(name));
const entryFor = (list, { key, name }) => [key, name].find((it) => it in list);

test("the server has all of CRMI's operations on artifacts, and those of Using CQL", () => {
  const codes = new Set(ours.map(({ code }) => code));
  const ofGuides = DEFINITIONS.filter(({ url }) => url.includes('/uv/')).map(({ code }) => code);
  // The registry serves packages by npm's protocol.
  expect(ofGuides.filter((code) => !codes.has(code))).toEqual(['get-package']);
});

test('each operation is served at every level, and on every type, that its definition names', async () => {
  const unserved = new Set();
  for (const definition of ours) {
    const paths = [
      ...(definition.system ? [''] : []),
      ...(definition.type ? typesOf(definition).map((type) => `${type}/`) : []),
      ...(definition.instance ? typesOf(definition).map((type) => `${type}/absent/`) : []),
    ];
    for (const path of paths)
      if (await refusalOf(definition, path)) unserved.add(path.split('/')[0] || definition.code);
  }
  expect([...unserved].sort()).toEqual(NO_ARTIFACTS);
});

test('each parameter is taken, unless it is listed as refused, and then it is refused', async () => {
  const wrong = [];
  for (const input of inputs) {
    const refusal = await refusalOfInput(input);
    if (Boolean(refusal) !== Boolean(entryFor(REFUSED, input)))
      wrong.push(`${input.definition.url} ${input.name}: ${refusal ?? 'taken'}`);
  }
  expect(wrong).toEqual([]);
});

test('a parameter that may repeat does', async () => {
  const single = [];
  for (const { definition, name, key } of inputs.filter(
    (it) => it.max === '*' && !entryFor(REFUSED, it),
  )) {
    const { body } = await server.admin
      .on(definition.fhir)
      .get(`OperationDefinition/canonry-${definition.code}`);
    if (body.parameter.find((it) => it.name === name).max !== '*') single.push(key);
  }
  expect(single).toEqual([]);
});

test('each parameter has a test of its effect or is on a list, and never both', () => {
  const isListed = (input) => Boolean(entryFor({ ...REFUSED, ...WITHOUT_EFFECT }, input));
  expect(inputs.filter((it) => isProved(it) === isListed(it)).map(({ key }) => key)).toEqual([]);
});

test('the lists name nothing that no definition has, and the docs give each entry', () => {
  const list = { ...REFUSED, ...WITHOUT_EFFECT };
  const used = new Set(inputs.map((input) => entryFor(list, input)));
  expect(Object.keys(list).filter((key) => !used.has(key))).toEqual([]);
  const docs = readFileSync(inProject('docs', 'conformance.md'), 'utf8');
  const names = [
    ...Object.keys(list).map((key) => `\`${key.split(' ').at(-1)}\``),
    ...NO_ARTIFACTS,
  ];
  expect(names.filter((name) => !docs.includes(name))).toEqual([]);
});

test.each(EFFECTS.map((effect) => [effect.code, effect.names.join(', '), effect]))(
  '$%s: %s',
  async (_code, _names, { call, names, input, expected }) => {
    expect(await call(team, input)).toEqual(expected);
    for (const name of names) {
      const { [name]: leftOut, ...others } = input;
      expect([name, await call(team, others)]).not.toEqual([name, expected]);
    }
  },
);
