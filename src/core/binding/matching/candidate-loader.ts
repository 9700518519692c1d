import { Injectable } from '@nestjs/common';
import type { FhirRelease } from '../../../fhir/release.js';
import type { Caller } from '../../access/permissions.js';
import { TeamRules } from '../../access/teams/team-rules.js';
import { Teams } from '../../access/teams/teams.js';
import { ResourceRepository } from '../../artifacts/resource.repository.js';
import { referenceTo } from '../../artifacts/stored-resource.js';
import type { VersionLine } from '../../artifacts/version-line.js';
import { VersionLines } from '../../artifacts/version-lines.js';
import type { BindingRequest } from '../dependency.js';
import { isByName } from '../graph/edge.js';
import { GraphRepository } from '../graph/graph.repository.js';
import { lastNameIn } from '../graph/targets.js';
import { ImportedPackageRepository } from '../imported-packages/imported-package.repository.js';
import { CandidatePool } from './candidates.js';
import { pinnableUrlOf, urlsFor } from './url-match.js';

const IS_REFERENCE = /^[A-Za-z]+\/[A-Za-z0-9.-]+$/;

/** Loads what a batch of edges could lead to, with a number of queries that does not grow with it. */
@Injectable()
export class CandidateLoader {
  constructor(
    private readonly resources: ResourceRepository,
    private readonly lines: VersionLines,
    private readonly graph: GraphRepository,
    private readonly packages: ImportedPackageRepository,
    private readonly teams: Teams,
  ) {}

  async load(
    caller: Caller,
    fhir: FhirRelease,
    questions: readonly BindingRequest[],
  ): Promise<CandidatePool> {
    const open = questions.filter(({ scope }) => scope.lock === undefined);
    const names = open.flatMap(({ edge }) => (isByName(edge) && edge.cql) || []);
    const namespaces = names.flatMap(({ namespace }) => namespace ?? []);
    const written = [...new Set(open.filter(({ edge }) => !isByName(edge)).flatMap(urlsFor))];
    const ownPackages = [...new Set(open.flatMap(({ scope }) => scope.packages?.[0] ?? []))];

    const byId = await this.resources.byReferences(fhir, written);
    const references = written.filter((url) => IS_REFERENCE.test(url));
    const members = (await this.packages.byReferences(ownPackages, references)).filter(
      (member) => member.fhir === fhir,
    );
    const indexed = names.map(({ name }) => lastNameIn(name));
    const named = await this.graph.byNames(caller, fhir, ['offers', 'is-named'], indexed);
    const guides = await this.graph.byNames(
      caller,
      fhir,
      ['is-guide-of'],
      namespaces.map(lastNameIn),
    );

    const requested = questions
      .map((question) => [question, pinnableUrlOf(question, question.locked ?? {})] as const)
      .flatMap(([{ scope }, url]) => (scope.request.names(url) ? url : []));
    const indirect = [...byId, ...members, ...named].flatMap(({ url }) => url ?? []);
    const urls = [...new Set([...written, ...requested, ...indirect])];
    const lines = await this.lines.getAll(fhir, urls);

    const mayBeInPackages = ownPackages.length + namespaces.length > 0;
    const candidates = mayBeInPackages ? lines.flatMap((line) => line.versionsFor(caller)) : [];
    const imported = namespaces.length > 0 ? await this.packages.all() : undefined;
    return new CandidatePool(caller, {
      lines: new Map(urls.map((url, index) => [url, lines[index] as VersionLine])),
      byReference: new Map(byId.map((stored) => [referenceTo(stored), stored])),
      members,
      named,
      guides,
      packagesHolding: await this.packages.holding(candidates),
      packagesNamed: (name) => imported?.named(name) ?? [],
      teams: named.length > 0 ? await this.teams.rules() : new TeamRules(),
    });
  }
}
