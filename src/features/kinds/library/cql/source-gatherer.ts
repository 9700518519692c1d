import type { StoredResource } from '../../../../core/artifacts/stored-resource.js';
import type { Bindings } from '../../../../core/binding/bindings.js';
import { boundCanonicalOf, type Dependency } from '../../../../core/binding/dependency.js';
import { baseOf } from '../../../../core/binding/graph/targets.js';
import { builtInFor, type BuiltIn } from '../../../../core/binding/matching/built-ins.js';
import { describeCqlName } from '../../../../core/binding/matching/missing-names.js';
import { sha256 } from '../../../../fhir/digest.js';
import { withoutDraftSuffix } from '../../../../versioning/status.js';
import { dataPathOf, targetOf } from '../library-references.js';
import type { CqlSource } from './cql-attachments.js';
import { edited, keyOf, type Declaration, type Header, type TextEdit } from './header.js';
import type { Diagnostic, Supplied, SuppliedLibrary, TranslationJob } from './translation.js';

const MAX_INCLUDES = 500;

/** A stored Library, or one that is built in. */
export type Holder = StoredResource | BuiltIn;

/** CQL to compile. If it is about to be renamed, `bound` is the header that the binder read. */
export interface BoundCql extends CqlSource {
  bound?: Header;
}

/** All that one compilation reads. */
export interface Sources extends Pick<TranslationJob, 'cql' | 'options' | 'namespaces'> {
  /** `via` is the line of the root that leads to it. */
  includes: (SuppliedLibrary & { via: Declaration })[];
  /** `body` is set where the holder will not be there to read when it is compiled. */
  models: (Supplied & { position: number; holder: Holder; body?: Buffer })[];
  /** What the root's own lines are bound to. A Library with no url has no canonical. */
  named: { kind: 'model' | 'library'; name: string; canonical: string | undefined }[];
  diagnostics: Diagnostic[];
}

/** A line, what the binder says of it, and how the root leads to it. */
interface Need {
  wanted: Pick<Declaration, 'name' | 'version'>;
  binding: Partial<Dependency> | undefined;
  via: Declaration;
  /** Who asks, unless it is the root. */
  by?: string | undefined;
}

interface Includer {
  holder: Holder;
  line: Declaration;
}

export const idOf = (holder: Holder): string => ('key' in holder ? String(holder.key) : holder.url);
export const holderIn = (binding: Need['binding']) => binding?.artifact ?? binding?.builtIn;

/** The compiler files a library under the version that it has, as well as the one asked for. */
const slotKeysOf = (
  system: string | undefined,
  line: Declaration,
  holder: Holder,
): [string, string] => [
  (system ?? '') + keyOf(line),
  (system ?? '') +
    keyOf({ name: line.name, version: line.version ?? withoutDraftSuffix(holder.version) }),
];

/**
 * Lays out for the compiler what the binder has chosen. The compiler knows a library by namespace,
 * name and version, so where two Libraries would share those, the second gets a made-up namespace.
 */
export class SourceGatherer {
  private readonly includes: Sources['includes'] = [];
  private readonly diagnostics: Diagnostic[] = [];
  private readonly namespaces = new Map<string, string>();
  private readonly slots = new Map<string, { id: string; isRead: boolean }>();
  private readonly modelNeeds: Need[] = [];

  constructor(
    private readonly bindings: Bindings<Dependency>,
    private readonly root: Holder,
    private readonly rootCql: BoundCql,
    private readonly cqlOf: (holder: Holder) => Promise<BoundCql>,
  ) {}

  async gather(): Promise<Sources> {
    const { root, rootCql, includes, diagnostics } = this;
    const cql = await this.read(root, rootCql, []);
    const named = (['model', 'include'] as const).flatMap((form) =>
      this.linesOf(root, rootCql, form).map(({ line, binding }) => ({
        kind: form === 'model' ? form : ('library' as const),
        name: line.name,
        canonical: holderIn(binding)?.url ? boundCanonicalOf(binding as Dependency) : undefined,
      })),
    );
    const models = this.gatherModels();
    const [{ options }, namespaces] = [rootCql, [...this.namespaces]];
    return { cql, options, includes, models, named, diagnostics, namespaces };
  }

  private linesOf(holder: Holder, { header, bound = header }: BoundCql, form: 'model' | 'include') {
    const kind = form === 'model' ? 'usings' : 'includes';
    const own = 'key' in holder ? this.bindings.of(holder) : [];
    return header[kind].flatMap((line, index) => {
      if (form === 'model' && line.name === 'System') return [];
      const target = targetOf(bound[kind][index] ?? line);
      const edge = {
        path: '',
        target,
        form,
        relation: '',
        followed: true,
        owned: false,
        cql: line,
      };
      // What is built in needs only what is built in.
      const binding: Need['binding'] =
        'key' in holder
          ? own.find((it) => it.form === form && it.target === target)
          : { builtIn: builtInFor(edge) };
      return { line, binding };
    });
  }

  /** Gathers all that a text includes, and gives the text as the compiler is to read it. */
  private async read(
    holder: Holder,
    source: BoundCql,
    chain: readonly Includer[],
  ): Promise<string> {
    const { cql, header } = source;
    const needOf = ({ line, binding }: { line: Declaration; binding: Need['binding'] }): Need => {
      const includer = chain.at(-1)?.line;
      return {
        wanted: line,
        binding,
        via: chain[0]?.line ?? line,
        by: includer && describeCqlName(includer),
      };
    };
    this.modelNeeds.push(...this.linesOf(holder, source, 'model').map(needOf));

    const blank = ({ spans: { qualifier } }: Declaration): TextEdit => ({
      ...qualifier,
      text: cql.slice(qualifier.start, qualifier.end).replace(/\S/g, ' '),
    });
    const edits = header.usings.map(blank);
    // Each line takes its slot before any deeper one can.
    const placed = this.linesOf(holder, source, 'include').flatMap((it) => {
      const included = this.admit(needOf(it), 'cql-include');
      if (!included || this.isRefused(needOf(it), it.line, included, chain)) return [];
      const isKept = chain.length === 0 && this.declare(it.line, included);
      const system = isKept ? baseOf(included.url) : this.spareNamespace(it.line, included, chain);
      if (!isKept)
        edits.push(system ? { ...it.line.spans.qualifier, text: `"${system}".` } : blank(it.line));
      return { line: it.line, included, system, slot: this.take(system, it.line, included) };
    });
    if (header.library && !(chain.length === 0 && this.declare(header.library, holder)))
      edits.push(blank(header.library));

    for (const { line, included, system, slot } of placed) {
      if (slot.isRead) continue;
      slot.isRead = true;
      const below = [...chain, { holder: included, line }];
      const itsSource = await this.cqlOf(included);
      const text = await this.read(included, itsSource, below);
      const [{ name, version }, { options }] = [line, itsSource];
      const via = chain[0]?.line ?? line;
      this.includes.push({ system, name, version, cql: text, options, digest: sha256(text), via });
    }
    return edited(cql, edits);
  }

  /** Lets a line's namespace stand for the base url of its Library, so that the ELM says which is meant. */
  private declare({ namespace }: Declaration, { url }: Holder): boolean {
    const base = baseOf(url);
    if (namespace === undefined || base === undefined) return false;
    if (!this.namespaces.has(namespace)) this.namespaces.set(namespace, base);
    return this.namespaces.get(namespace) === base;
  }

  private spareNamespace(
    line: Declaration,
    holder: Holder,
    chain: readonly Includer[],
  ): string | undefined {
    const isTaken = slotKeysOf(undefined, line, holder).some(
      (key) => (this.slots.get(key)?.id ?? idOf(holder)) !== idOf(holder),
    );
    if (!isTaken && !this.namesIn(chain).includes(line.name)) return undefined;
    const system = `urn:canonry:${sha256(`${holder.url ?? ''} ${holder.digest}`).slice(0, 16)}`;
    this.namespaces.set(system, system);
    return system;
  }

  private take(system: string | undefined, line: Declaration, holder: Holder) {
    const keys = slotKeysOf(system, line, holder);
    for (const key of keys)
      if (!this.slots.has(key)) this.slots.set(key, { id: idOf(holder), isRead: false });
    return this.slots.get(keys[0]) as { isRead: boolean };
  }

  private namesIn(chain: readonly Includer[]): (string | undefined)[] {
    return [this.rootCql.header.library?.name, ...chain.map(({ line }) => line.name)];
  }

  private isRefused(need: Need, line: Declaration, included: Holder, chain: readonly Includer[]) {
    const names = this.namesIn(chain);
    const ids = [this.root, ...chain.map(({ holder }) => holder)].map(idOf);
    let fault: string | undefined;
    if (ids.includes(idOf(included)) || (line.namespace === undefined && names.includes(line.name)))
      fault = `includes itself: ${[...names, line.name].filter(Boolean).join(' → ')}.`;
    else if (this.slots.size >= MAX_INCLUDES && !this.slots.has(keyOf(line)))
      fault = `is past the limit of ${MAX_INCLUDES} included libraries.`;
    if (fault !== undefined) this.noteError('cql-include', need, fault);
    return fault !== undefined;
  }

  /** The compiler holds one model under a name and version, which is that of the nearest line. */
  private gatherModels(): Sources['models'] {
    const [models, asked] = [[] as Sources['models'], new Set<string>()];
    const isOfBuiltIn = ({ binding }: Need) => Number(binding !== undefined && !binding.source);
    const needs = this.modelNeeds.toSorted((a, b) => isOfBuiltIn(a) - isOfBuiltIn(b));
    for (const need of needs) {
      const { name, version } = need.wanted;
      if (name === 'System' || asked.size === asked.add(keyOf(need.wanted)).size) continue;
      const holder = this.admit(need, 'cql-model');
      if (holder === undefined) continue;
      const position = need.binding?.position ?? 0;
      models.push({ name, version, position, holder, digest: `${holder.digest} ${position}` });
      for (const binding of 'key' in holder ? this.bindings.of(holder) : []) {
        if (binding.form === 'model' && binding.cql && binding.path === dataPathOf(position))
          needs.push({ wanted: binding.cql, binding, via: need.via, by: `the model ${name}` });
      }
    }
    return models;
  }

  /** What a line is bound to, with a diagnostic if that is nothing or has a caveat. */
  private admit(need: Need, rule: string): Holder | undefined {
    const { binding, via, by } = need;
    const holder = holderIn(binding);
    if (holder === undefined) {
      const why = binding?.scope?.lock ? 'The lock of the release has nothing for it.' : '';
      this.noteError(rule, need, `cannot be found. ${binding?.reason ?? why}`.trim());
    } else if (binding?.caveat) {
      const message = (by === undefined ? '' : `In ${by}: `) + binding.caveat.message;
      this.note({ severity: 'warning', rule, message, line: via.line, column: via.column });
    }
    return holder;
  }

  private noteError(rule: string, { wanted, via, by }: Need, text: string): void {
    const message = `${describeCqlName(wanted)}${by === undefined ? '' : `, which ${by} needs,`} ${text}`;
    this.note({ severity: 'error', rule, message, line: via.line, column: via.column });
  }

  private note(diagnostic: Diagnostic): void {
    if (this.diagnostics.length < MAX_INCLUDES) this.diagnostics.push(diagnostic);
  }
}
