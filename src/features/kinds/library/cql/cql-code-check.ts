import { Injectable } from '@nestjs/common';
import type { Caller } from '../../../../core/access/permissions.js';
import { Dependencies } from '../../../../core/binding/dependencies.js';
import type { Dependency } from '../../../../core/binding/dependency.js';
import type { Origin } from '../../../../core/binding/referrers.js';
import { hl7TerminologyOf } from '../../../../core/terminology/hl7-terminology.js';
import { TerminologyBodies } from '../../../../core/terminology/terminology-bodies.js';
import { Inspectors, type Inspector } from '../../../../core/validation/inspectors.js';
import { NamedSystem } from '../../../../core/validation/rules/terminology/codes.js';
import type { Finding } from '../../../../fhir/finding.js';
import { groupedBy } from '../../../../fhir/grouping.js';
import type { Resource } from '../../../../fhir/json.js';
import { formatCanonical } from '../../../../versioning/canonical.js';
import { readableCqlOf } from '../library-references.js';
import type { CqlSource } from './cql-attachments.js';
import { codesIn, type CqlCode } from './cql-codes.js';
import { asFinding } from './cql-findings.js';
import { statementsOf } from './navigation/statements.js';
import { CqlSources } from './sources.js';

const MAX_REPORTED = 100;

/** CQL with what the binder says of its references. */
interface BoundSource {
  source: CqlSource;
  bindings: readonly Dependency[];
}

/** Checks the codes in a Library's CQL against the code systems that they are bound to. */
@Injectable()
export class CqlCodeCheck implements Inspector {
  constructor(
    private readonly dependencies: Dependencies,
    private readonly sources: CqlSources,
    private readonly bodies: TerminologyBodies,
    inspectors: Inspectors,
  ) {
    inspectors.register(this, 'kind');
  }

  async inspect(library: Resource, origin: Origin, caller: Caller): Promise<Finding[]> {
    const source = readableCqlOf(library);
    const codes = source ? codesIn(source.cql) : [];
    if (source === undefined || codes.length === 0) return [];
    const own = await this.bind(caller, origin, source);
    const findings: Finding[] = [];
    for (const [name, ofLibrary] of groupedBy(codes, (it) => it.library)) {
      const declarer = name === undefined ? own : await this.included(caller, own, name);
      for (const [systemName, ofSystem] of groupedBy(
        declarer ? ofLibrary : [],
        (it) => it.system,
      )) {
        const system = declarer && (await this.systemNamed(systemName, declarer, origin));
        if (system) addFindings(findings, ofSystem, system, source);
      }
    }
    return findings;
  }

  private async bind(caller: Caller, origin: Origin, source: CqlSource): Promise<BoundSource> {
    const [direct = []] = await this.dependencies.direct(caller, [origin]);
    return { source, bindings: direct.filter(({ cql }) => cql !== undefined) };
  }

  private async included(caller: Caller, { source, bindings }: BoundSource, alias: string) {
    const { target } =
      statementsOf(source.cql)
        .map(({ declaration }) => declaration)
        .find(({ kind, name }) => kind === 'include' && name === alias) ?? {};
    const { artifact, scope } = bindings.find((it) => it.target === target) ?? {};
    const cql = artifact && (await this.sources.readableCqlOf(artifact));
    return cql && this.bind(caller, { source: artifact, scope }, cql);
  }

  private async systemNamed(name: string, { source, bindings }: BoundSource, origin: Origin) {
    const { url, version } =
      source.header.terminology.find((it) => it.kind === 'codesystem' && it.name === name) ?? {};
    if (url === undefined) return undefined;
    const canonical = formatCanonical(url, version);
    const { artifact, pinned = canonical } =
      bindings.find(({ target }) => target === canonical) ?? {};
    const resource =
      artifact?.type === 'CodeSystem'
        ? await this.bodies.resourceOf(artifact)
        : hl7TerminologyOf(origin.source.fhir)('CodeSystem', pinned);
    return new NamedSystem(url, version, (type) => (type === 'CodeSystem' ? resource : undefined));
  }
}

function addFindings(findings: Finding[], codes: CqlCode[], system: NamedSystem, cql: CqlSource) {
  for (const { code, line, column } of codes) {
    if (findings.length >= MAX_REPORTED) return;
    for (const { severity, rule = '', message } of system.check({ code }, { suggests: true })) {
      findings.push(asFinding({ severity, rule, message, line, column }, cql));
    }
  }
}
