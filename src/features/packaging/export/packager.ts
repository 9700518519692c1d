import { setImmediate as nextTurn } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { demand, type Caller } from '../../../core/access/permissions.js';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { ArtifactForms, originsIn } from '../../../core/binding/artifact-forms.js';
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
import type { Finding } from '../../../fhir/finding.js';
import { jsonBytes } from '../../../fhir/json.js';
import { parseStored } from '../../../fhir/stored-json.js';
import { Signatures } from '../../signatures/index.js';
import { ArtifactCases, isTested } from '../../test-cases/index.js';
import { inFormFor, type TargetEnvironment } from './capabilities.js';
import { packageArchiveOf } from './package-archive.js';
import { packageBundleOf, type PackageBundle } from './package-bundle.js';
import { PackageCache, type PackagePlan } from './package-cache.js';
import { select, wantsTestCases, type Selection, type SelectionContext } from './selection.js';
import { SignedClosures } from './signed-closures.js';

export interface PackageRequest extends Pinning, Selection {
  offset?: number | undefined;
  count?: number | undefined;
  /** Refuse, rather than hand over a package that lacks something. */
  strict?: boolean | undefined;
  /** Without it, the members are as stored. */
  environment?: TargetEnvironment | undefined;
  bundleType?: PackageBundle['type'] | undefined;
  /** Put CRMI's outcome manifest first. */
  withManifest?: boolean | undefined;
  /** The signatures in a `.tgz` also name who approved. */
  reviewers?: boolean | undefined;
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
    private readonly forms: ArtifactForms,
    private readonly signatures: Signatures,
    private readonly signedClosures: SignedClosures,
  ) {}

  /** A Bundle, as JSON. `base` is the address of the FHIR base. */
  async bundle(
    caller: Caller,
    root: StoredResource,
    request: PackageRequest,
    base: string,
  ): Promise<Buffer> {
    if (request.reviewers)
      throw new BadParameter('reviewers is for the signatures in a .tgz, and a Bundle has none.');
    const { offset = 0, count = Infinity, bundleType, withManifest, ...whole } = request;
    const plan = await this.plan(caller, root, whole);
    const members = plan.members.slice(offset, offset + count);
    const allCases = await this.cases.packaged(caller, plan.tested);
    const cases = allCases
      .slice(Math.max(0, offset - plan.members.length))
      .slice(0, count - members.length);
    const total = plan.members.length + allCases.length;
    const isPage = offset > 0 || members.length + cases.length < total;
    if (isPage && count > 0 && bundleType === 'transaction')
      throw new BadParameter(
        'A page is no whole transaction. Leave out bundleType, or offset and count.',
      );
    const type =
      count === 0 ? 'searchset' : (bundleType ?? (isPage ? 'collection' : 'transaction'));
    const form = [type, base, root.key, offset, total, members.length, cases, withManifest];
    return this.cached(plan, request, form, async () => {
      const { bodies, findings } = await this.contentsOf(caller, root, members, request);
      return packageBundleOf({
        type,
        base,
        root,
        total,
        members,
        bodies,
        listed: withManifest ? plan.members : undefined,
        findings: [...plan.findings, ...findings],
        cases: await this.cases.bundlesOf(cases),
      });
    });
  }

  /** A FHIR package, as a `.tgz`. */
  async archive(caller: Caller, root: StoredResource, request: PackageRequest): Promise<Buffer> {
    const paging = (['offset', 'count'] as const).find((name) => request[name] !== undefined);
    if (paging !== undefined)
      throw new BadParameter(`${paging} pages a Bundle. A .tgz is always whole.`);
    if (request.bundleType !== undefined)
      throw new BadParameter('bundleType is the type of a Bundle, and a .tgz is none.');
    const withNames = request.reviewers ?? false;
    if (withNames) demand(caller, 'read-reviews');
    const plan = await this.plan(caller, root, request);
    const cases = await this.cases.packaged(caller, plan.tested);
    return this.cached(
      plan,
      request,
      ['tgz', root.key, root.revision, cases, withNames],
      async () => {
        const rootBody = await this.bodies.bytesOf(root);
        const { bodies } = await this.contentsOf(caller, root, plan.members, request);
        return (
          await packageArchiveOf({
            ...plan,
            dependencies: plan.builtInPackages,
            root,
            rootBody,
            bodies,
            cases: await this.cases.bundlesOf(cases),
            signatures: await this.signatures.textsOf(plan.members, withNames),
          })
        ).bytes;
      },
    );
  }

  /** What a selection among the members of a closure goes by. */
  async contextOf(closure: Closure, selection: Selection): Promise<SelectionContext> {
    const root = closure.members[0] as StoredResource;
    return {
      closure,
      extensions: await this.extensionsIn(closure, selection),
      companions: selection.packageOnly
        ? await this.packages.companionsOf(root)
        : new Set<number>(),
    };
  }

  /** An expansion or a compile depends on more than the members, so it is made afresh. */
  private cached(
    plan: PackagePlan,
    { environment }: PackageRequest,
    form: readonly unknown[],
    make: () => Promise<Buffer>,
  ): Promise<Buffer> {
    return environment ? make() : this.cache.bytes(plan, form, make);
  }

  private async contentsOf(
    caller: Caller,
    root: StoredResource,
    members: readonly StoredResource[],
    request: PackageRequest,
  ): Promise<{ bodies: Buffer[]; findings: Finding[] }> {
    const { environment, strict } = request;
    const [bodies, findings] = [await this.bodies.bytesOfAll(members), [] as Finding[]];
    if (environment === undefined) return { bodies, findings };
    const origin = {
      source: root,
      scope: await this.manifests.scopeFor(caller, root.fhir, request),
    };
    const origins = originsIn(await this.dependencies.closure(caller, origin), origin);
    for (const [index, source] of members.entries()) {
      const { resource, fault: message } = await inFormFor(
        environment,
        this.forms,
        caller,
        origins.get(source.key) ?? { source },
        parseStored(bodies[index] as Buffer),
      );
      bodies[index] = jsonBytes(resource);
      const severity = strict ? 'error' : 'warning';
      if (message) findings.push({ severity, code: 'processing', rule: 'not-executable', message });
      await nextTurn();
    }
    if (strict && findings.length > 0) throw new Refusal('invalid', findings);
    return { bodies, findings };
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
    const isPinned = Boolean(request.manifest) || Boolean(request.pins?.length);
    const found = await this.dependencies.closure(caller, { source: root, scope });
    const closure = isPinned ? found : await this.signedClosures.asSigned(caller, found);
    demandChecksMet(closure);
    const surroundings = await this.contextOf(closure, request);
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
        !request.environment &&
        !isPinned &&
        // It is then private, so that no registry serves the names.
        !request.reviewers &&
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
