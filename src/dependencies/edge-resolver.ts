import { Injectable } from '@nestjs/common';
import type { Caller } from '../access/permissions.js';
import { Bodies } from '../artifacts/bodies.js';
import { ResourceRepository } from '../artifacts/resource.repository.js';
import { referenceTo, type StoredResource } from '../artifacts/stored-resource.js';
import type { VersionLine } from '../artifacts/version-line.js';
import { VersionLines } from '../artifacts/version-lines.js';
import { parseStored } from '../fhir/json-parser.js';
import { objectsIn } from '../fhir/json.js';
import { FHIR_RELEASES, type FhirRelease } from '../fhir/release.js';
import type { Dependency } from './dependency.js';
import { CONFORMS_TO } from './edge.js';
import { isBaseType, isExternal, isPartOfCore } from './externals.js';
import { Holdings, urlsFor, type Question } from './holdings.js';
import { Models, type ModelHolders } from './models.js';
import { readTarget } from './targets.js';

/** What can be said of an edge without looking anything up. */
function settled({ source, edge }: Question): Partial<Dependency> | undefined {
  if (edge.form === 'contained') return { status: 'resolved', artifact: source };
  if (edge.form === 'dangling') return { status: 'missing' };
  // Importing FHIR's own package must not pull the whole specification into every closure.
  if (isBaseType(edge.target, source.fhir) && !isPartOfCore(source.url))
    return { status: 'external' };
  return undefined;
}

/** Says what edges lead to, with a number of queries that does not grow with their number. */
@Injectable()
export class EdgeResolver {
  constructor(
    private readonly resources: ResourceRepository,
    private readonly lines: VersionLines,
    private readonly bodies: Bodies,
    private readonly models: Models,
  ) {}

  /** In the order asked for. The near misses are only other versions of the url. */
  async resolve(caller: Caller, questions: readonly Question[]): Promise<Dependency[]> {
    const holdings = new Map<FhirRelease, Holdings>();
    for (const fhir of FHIR_RELEASES) {
      const open = questions.filter((it) => it.source.fhir === fhir && !settled(it));
      if (open.length > 0) holdings.set(fhir, await this.load(caller, fhir, open));
    }
    const withFragment: Dependency[] = [];
    const dependencies = questions.map((question): Dependency => {
      const { source, edge, rules } = question;
      const unresolved: Dependency = { ...edge, source, rules, status: 'missing', nearMisses: [] };
      const known = settled(question);
      if (known !== undefined) return { ...unresolved, ...known };

      const {
        others = [],
        isLiteral,
        ...match
      } = (holdings.get(source.fhir) as Holdings).match(question);
      if (match.artifact === undefined) {
        // A code system of which another version is held is no outside one, unless HL7 lists it.
        const form = others.length > 0 && edge.form === 'uri' ? 'canonical' : edge.form;
        return match.violation === undefined && isExternal({ ...edge, form }, source.fhir)
          ? { ...unresolved, ...match, status: 'external' }
          : { ...unresolved, ...match, nearMisses: others };
      }
      // What a release could do without must not join it by being imported later.
      if (match.pinned === undefined && rules.leavesOut(match.artifact)) {
        if (isExternal(edge, source.fhir)) return { ...unresolved, status: 'external' };
        if (edge.relation === CONFORMS_TO) return unresolved;
      }
      const resolved: Dependency = { ...unresolved, ...match, status: 'resolved' };
      if (!isLiteral && readTarget(edge.target).fragment !== undefined) withFragment.push(resolved);
      return resolved;
    });
    await this.checkFragments(withFragment);
    return dependencies;
  }

  private async load(caller: Caller, fhir: FhirRelease, questions: Question[]): Promise<Holdings> {
    const models = new Map<string, ModelHolders>();
    const { catalog } = this.models;
    for (const { edge } of questions) {
      if (edge.form === 'model' && catalog !== undefined && !models.has(edge.target))
        models.set(edge.target, await catalog.holdersOf(caller, fhir, readTarget(edge.target)));
    }
    const written = new Set(questions.filter(({ edge }) => edge.form !== 'model').flatMap(urlsFor));
    const byId = await this.resources.byReferences(fhir, [...written]);
    const indirect = [...byId, ...[...models.values()].flatMap(({ matching }) => matching)];
    const urls = [...new Set([...written, ...indirect.flatMap(({ url }) => url ?? [])])];
    const lines = await this.lines.getAll(fhir, urls);
    return new Holdings(
      caller,
      new Map(urls.map((url, index) => [url, lines[index] as VersionLine])),
      new Map(byId.map((stored) => [referenceTo(stored), stored])),
      models,
    );
  }

  /** `URL#id` is missing if the artifact contains no such thing. In a profile it names an element. */
  private async checkFragments(dependencies: readonly Dependency[]): Promise<void> {
    const containers = new Map<number, StoredResource>();
    for (const { artifact } of dependencies)
      if (artifact && artifact.type !== 'StructureDefinition')
        containers.set(artifact.key, artifact);
    const bodies = await this.bodies.bytesOfAll([...containers.values()]);
    for (const [index, container] of [...containers.values()].entries()) {
      const ids = objectsIn(parseStored(bodies[index] as Buffer).contained).map(({ id }) => id);
      for (const dependency of dependencies) {
        if (
          dependency.artifact?.key === container.key &&
          !ids.includes(readTarget(dependency.target).fragment)
        )
          Object.assign(dependency, {
            status: 'missing',
            artifact: undefined,
            nearMisses: [container],
          });
      }
    }
  }
}
