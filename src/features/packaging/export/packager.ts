import { Injectable } from '@nestjs/common';
import { demand, type Caller } from '../../../core/access/permissions.js';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { Dependencies } from '../../../core/binding/dependencies.js';
import {
  builtInPackagesOf,
  demandChecksMet,
  findingsOfClosure,
  isBlocking,
  missingFindings,
  soughtBy,
  type Closure,
} from '../../../core/binding/dependency.js';
import { ImportedPackageRepository } from '../../../core/binding/imported-packages/imported-package.repository.js';
import { Manifests, type Pinning } from '../../../core/binding/manifests/manifests.js';
import { BadParameter, Refusal } from '../../../fhir/errors.js';
import { parseStored } from '../../../fhir/json-parser.js';
import { ArtifactCases, isTested } from '../../test-cases/index.js';
import { packageArchiveOf } from './package-archive.js';
import { packageBundleOf } from './package-bundle.js';
import { PackageCache, type PackagePlan } from './package-cache.js';
import { select, wantsTestCases, type Selection } from './selection.js';

export interface PackageRequest extends Pinning, Selection {
  offset?: number | undefined;
  count?: number | undefined;
  /** Refuse, rather than hand over a package that lacks something. */
  strict?: boolean | undefined;
}

class Incomplete extends Refusal {
  constructor({ dependencies }: Closure) {
    const findings = missingFindings(dependencies.filter(isBlocking));
    super(
      'invalid',
      findings.map((finding) => ({ ...finding, severity: 'error' })),
    );
  }
}

/** Hands over an artifact with all that it needs. */
@Injectable()
export class Packager {
  constructor(
    private readonly dependencies: Dependencies,
    private readonly manifests: Manifests,
    private readonly bodies: ResourceBodies,
    private readonly packages: ImportedPackageRepository,
    private readonly cache: PackageCache,
    private readonly cases: ArtifactCases,
  ) {}

  /** A Bundle, as JSON. `base` is the address of the FHIR base. */
  async bundle(
    caller: Caller,
    root: StoredResource,
    request: PackageRequest,
    base: string,
  ): Promise<Buffer> {
    const { offset = 0, count = Infinity, ...whole } = request;
    const plan = await this.plan(caller, root, whole);
    const members = plan.members.slice(offset, offset + count);
    const allCases = await this.cases.packaged(caller, plan.tested);
    const cases = allCases
      .slice(Math.max(0, offset - plan.members.length))
      .slice(0, count - members.length);
    const total = plan.members.length + allCases.length;
    const isPage = offset > 0 || members.length + cases.length < total;
    const type = count === 0 ? 'searchset' : isPage ? 'collection' : 'transaction';
    return this.cache.bytes(plan, [type, base, offset, total, members.length, cases], async () => {
      const bodies = await this.bodies.bytesOfAll(members);
      return packageBundleOf({
        ...plan,
        type,
        base,
        total,
        members,
        bodies,
        cases: await this.cases.bundlesOf(cases),
      });
    });
  }

  /** A FHIR package, as a `.tgz`. */
  async archive(caller: Caller, root: StoredResource, request: PackageRequest): Promise<Buffer> {
    const paging = (['offset', 'count'] as const).find((name) => request[name] !== undefined);
    if (paging !== undefined)
      throw new BadParameter(`${paging} pages a Bundle. A .tgz is always whole.`);
    const plan = await this.plan(caller, root, request);
    const cases = await this.cases.packaged(caller, plan.tested);
    return this.cache.bytes(plan, ['tgz', root.key, root.revision, cases], async () => {
      const [rootBody, bodies] = [
        await this.bodies.bytesOf(root),
        await this.bodies.bytesOfAll(plan.members),
      ];
      return (
        await packageArchiveOf({
          ...plan,
          dependencies: plan.builtInPackages,
          root,
          rootBody,
          bodies,
          cases: await this.cases.bundlesOf(cases),
        })
      ).bytes;
    });
  }

  private plan(
    caller: Caller,
    root: StoredResource,
    request: PackageRequest,
  ): Promise<PackagePlan> {
    demand(caller, 'read');
    return this.cache.plan([caller.sees, root.key, root.revision, request], () =>
      this.gather(caller, root, request),
    );
  }

  private async gather(
    caller: Caller,
    root: StoredResource,
    request: PackageRequest,
  ): Promise<PackagePlan> {
    const scope = await this.manifests.scopeFor(caller, root.fhir, request);
    const closure = await this.dependencies.closure(caller, { source: root, scope });
    demandChecksMet(closure);
    const surroundings = {
      closure,
      extensions: await this.extensionsIn(closure, request),
      companions: request.packageOnly ? await this.packages.companionsOf(root) : new Set<number>(),
    };
    const members = select(request, surroundings, root.fhir);
    if (request.strict && closure.dependencies.some(isBlocking)) throw new Incomplete(closure);
    return {
      members,
      tested: wantsTestCases(request)
        ? select({ ...request, include: [], includeUri: [] }, surroundings, root.fhir).filter(
            isTested,
          )
        : [],
      findings: findingsOfClosure(closure),
      missing: [...new Set(closure.dependencies.filter(isBlocking).map(soughtBy))],
      builtInPackages: builtInPackagesOf(closure),
      isWhole:
        members.length === closure.members.length &&
        !request.manifest &&
        !request.pins?.length &&
        !wantsTestCases(request),
    };
  }

  private async extensionsIn(
    { members }: Closure,
    { include = [], exclude = [] }: Selection,
  ): Promise<Set<number>> {
    if (![...include, ...exclude].some((codes) => /profiles|extensions/.test(codes)))
      return new Set();
    const definitions = members.filter(({ type }) => type === 'StructureDefinition');
    const bodies = await this.bodies.bytesOfAll(definitions);
    const extensions = definitions.filter(
      (_, index) => parseStored(bodies[index] as Buffer).type === 'Extension',
    );
    return new Set(extensions.map(({ key }) => key));
  }
}
