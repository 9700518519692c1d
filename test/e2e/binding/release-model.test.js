import fc from 'fast-check';
import { packageWith, postArchive } from '../../support/archives.js';
import { describeOnSqliteUnlessFull } from '../../support/databases.js';
import { SEED } from '../../support/effort.js';
import { canonicalOf, needing, packedIn, related, valueSet } from '../../support/graph.js';
import { SHAREABLE, Team } from '../../support/releasing.js';
import { newUrl, resourcesIn } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { cqlLibrary, modelLibrary, newName } from '../kinds/cql.js';
import { profileBinding, scriptUsing } from './resources.js';

const [WORLDS, STEPS] = [2, 40];
const VERSIONS = ['1.0.0', '1.1.0', '1.2.0', '2.0.0', '1.x', undefined];
const pathOf = ({ resourceType, id }) => `${resourceType}/${id}`;

/** One set of urls and names, and what can be stored at each. `mark` makes the content differ. */
function newKinds() {
  const [common, model] = [newName('Common'), newName('Model')];
  const [profile, absentProfile] = [1, 2].map(() => newUrl('StructureDefinition'));
  const [commonUrl, modelUrl, ranged, between] = [1, 2, 3, 4].map(() => newUrl());
  const [codes, types, system] = [newUrl('ValueSet'), newUrl('ValueSet'), `urn:example:${model}`];
  const binding = (url, version, mark) =>
    profileBinding({ url, codes: types, version, code: mark ? 'other' : 'logic-library' });
  const including = (version, mark) =>
    cqlLibrary(common, [`valueset Codes: '${codes}'`, `define X: ${mark ? `'${mark}'` : 1}`], {
      version: version ?? '1.0.0',
    });
  const modelling = (version, mark) =>
    modelLibrary(model, version ?? '1.0.0', mark ? `weight${mark}` : 'weight');
  const makers = {
    include: (version, mark) => ({ ...including(version, mark), url: commonUrl }),
    namesake: including,
    model: (version, mark) => ({ ...modelling(version, mark), url: modelUrl }),
    modelNamesake: modelling,
    codes: (version) =>
      valueSet({ ...SHAREABLE, url: codes, version, compose: { include: [{ system }] } }),
    system: (version) => ({
      resourceType: 'CodeSystem',
      ...SHAREABLE,
      url: system,
      version,
      content: 'not-present',
    }),
    profile: (version, mark) => binding(profile, version, mark)[0],
    absentProfile: (version, mark) => binding(absentProfile, version, mark)[0],
    types: (version, mark) => ({ ...binding(profile, version, mark)[1], ...SHAREABLE }),
    ranged: (version) => needing([codes], { url: ranged, version }),
    between: (version) => needing([`${ranged}|1.x`], { url: between, version }),
  };
  const logic = () =>
    cqlLibrary(
      newName('Logic'),
      [`using ${model}`, `include ${common} called C`, 'define Y: C.X', 'define Visits: [Visit]'],
      {
        meta: { profile: [profile, absentProfile] },
        relatedArtifact: related('depends-on', between),
      },
    );
  return { makers, logic, urls: { commonUrl, modelUrl, ranged } };
}

/** What can happen after a release. Many are refused, as they would be for a user. */
const STEPS_BY_NAME = {
  draft: (world, made) => world.store(world.team.author, { ...made, status: 'draft' }),
  publish: (world, made) => world.store(world.team.admin, { ...made, status: 'active' }),
  async release(world, made) {
    const draft = await STEPS_BY_NAME.draft(world, made);
    return draft && world.release(draft);
  },
  async importPackage(world, made, pick) {
    const members = [made, world.makers.between('1.0.0')].map((it) => ({
      ...it,
      status: 'active',
    }));
    const manifest = { name: `example.${world.name}`, version: `1.0.${pick}` };
    const { created } = await postArchive(
      world.team.admin,
      await packageWith(manifest, ...members),
    );
    return created > 0;
  },
  async editFixture({ team, fixture }, _, pick) {
    return (
      (await team.author.put(pathOf(fixture), { ...fixture, birthDate: `${1900 + pick}` })).status <
      300
    );
  },
  async edit({ team, stored, releases }, _, pick) {
    const drafts = stored.filter((it) => it.status === 'draft' && !releases.has(pathOf(it)));
    return (
      drafts.length > 0 &&
      (await team.edit(drafts[pick % drafts.length], { title: `Edit ${pick}` })).status === 200
    );
  },
  async retire({ team, stored }, _, pick) {
    return (await team.admin.operate(stored[pick % stored.length], 'retire')).status === 200;
  },
  async remove(world, _, pick) {
    const { team, stored } = world;
    const going = stored[pick % stored.length];
    await team.admin.operate(going, 'retire');
    world.releases.delete(pathOf(going));
    return (await team.admin.delete(pathOf(going))).status === 204;
  },
  releaseLogic: async (world) => world.release(await world.team.author.create(world.logic())),
};

/** Retiring a release changes its own status, date and revision, and nothing else. */
function withoutOwnRetirement(resource, { id }) {
  if (resource.id !== id) return resource;
  const { status, date, meta, ...rest } = resource;
  return { ...rest, profile: meta.profile };
}

class World {
  stored = [];
  /** By its path, each release with what it meant when it was made. */
  releases = new Map();
  name = newName('world');

  constructor(team) {
    Object.assign(this, { team, ...newKinds() });
  }

  async store(client, resource) {
    const { status, body } = await client.post(resource.resourceType, resource);
    if (status === 201) this.stored.push(body);
    return status === 201 && body;
  }

  async release(draft) {
    const { status, body } = await this.team.tryRelease(draft);
    if (status !== 200) return false;
    const [release] = resourcesIn(body);
    this.releases.set(pathOf(release), { release, meaning: await this.meaningOf(release) });
    return release;
  }

  async meaningOf(release) {
    const ask = async (name) => (await this.team.admin.get(`${pathOf(release)}/$${name}`)).body;
    const [packed, compiled] = [await ask('package'), release.content && (await ask('compile'))];
    return {
      package: packed.entry.map(({ resource }) => withoutOwnRetirement(resource, release)),
      compile: compiled && withoutOwnRetirement(compiled, release),
      validate: await ask('validate'),
      lock: await ask('lock'),
    };
  }

  async begin() {
    for (const kind of ['codes', 'types', 'profile', 'model', 'include', 'ranged', 'between']) {
      const step = ['include', 'ranged'].includes(kind) ? 'release' : 'publish';
      expect([kind, await STEPS_BY_NAME[step](this, this.makers[kind]('1.0.0'))]).not.toContain(
        false,
      );
    }
    this.fixture = await this.store(this.team.author, { resourceType: 'Patient' });
    for (const resource of [
      this.logic(),
      scriptUsing(this.fixture),
      needing([`${this.urls.ranged}|1.x`]),
    ])
      expect(await this.release(await this.team.author.create(resource))).toBeTruthy();
    this.draft = await this.team.author.create({ ...this.logic(), relatedArtifact: undefined });
  }
}

/** What the compiler says that it read. */
const librariesReadFor = ({ relatedArtifact = [] }) =>
  relatedArtifact
    .filter(({ display }) => /^(Library|Model) /.test(display))
    .map((it) => it.resource);

const step = fc.record({
  name: fc.constantFrom(...Object.keys(STEPS_BY_NAME)),
  kind: fc.constantFrom(...Object.keys(newKinds().makers)),
  version: fc.constantFrom(...VERSIONS),
  pick: fc.integer({ min: 1, max: 99 }),
});

describeOnSqliteUnlessFull('whatever happens after a release', (database) => {
  const server = useServer({ database });

  test('its package, compilation, validation and lock stay as they were', async () => {
    const team = await Team.of(server);
    const carriedOut = new Set();
    const histories = fc.sample(fc.array(fc.noBias(step), { minLength: STEPS, maxLength: STEPS }), {
      seed: 20261224 + SEED,
      numRuns: WORLDS,
    });
    for (const steps of histories) {
      const world = new World(team);
      await world.begin();
      for (const after of steps) {
        const { name, kind, version, pick } = after;
        if (await STEPS_BY_NAME[name](world, world.makers[kind](version, pick % 3 && pick), pick))
          carriedOut.add(name);
        for (const { release, meaning } of world.releases.values())
          expect({ after, ...(await world.meaningOf(release)) }).toEqual({ after, ...meaning });

        for (const { resourceType, id } of [
          world.draft,
          ...[...world.releases.values()].map((it) => it.release),
        ].filter((it) => it.content)) {
          const ask = async (operation) =>
            (await team.admin.get(`${resourceType}/${id}/$${operation}`)).body;
          expect(packedIn(await ask('package')).map(canonicalOf)).toEqual(
            expect.arrayContaining(librariesReadFor(await ask('compile'))),
          );
        }
      }
      expect(
        librariesReadFor(
          [...world.releases.values()].find(({ release }) => release.name.startsWith('Logic'))
            .meaning.compile,
        ),
      ).toEqual([world.urls.modelUrl, world.urls.commonUrl].map((url) => `${url}|1.0.0`));
    }
    expect([...carriedOut].sort()).toEqual(Object.keys(STEPS_BY_NAME).sort());
    expect((await server.maintain('verify')).code).toBe(0);
  }, 300_000);
});
