import { Bindings } from '../../../../core/binding/bindings.js';
import type { Dependency } from '../../../../core/binding/dependency.js';
import type { ProgramLibrary } from '../../../../core/evaluation/program.js';
import type { CqlSource } from '../cql/cql-attachments.js';
import { edited, headerOf, quotedIn, type Declaration } from '../cql/header.js';
import { holderIn, idOf, type BoundCql, type Holder } from '../cql/source-gatherer.js';
import { targetOf } from '../library-references.js';
import { TerminologyGatherer } from './program-terminology.js';

/** A library of a program, before it is compiled. */
export interface BoundLibrary extends Omit<ProgramLibrary, 'elm'> {
  holder: Holder;
  source: BoundCql;
}

/** Where a request's pin has bound an `include` to another version than it names, the line follows. */
function followingPins(source: CqlSource, pinned: ReadonlyMap<Declaration, CqlSource>): BoundCql {
  const edits = [...pinned].flatMap(([{ spans }, { header }]) => {
    const version = header.library?.version;
    return spans.version && version ? { ...spans.version, text: quotedIn("'", version) } : [];
  });
  const cql = edited(source.cql, edits);
  return cql === source.cql
    ? source
    : { ...source, cql, header: headerOf(cql), bound: source.header };
}

/** Lays out the libraries that the binder has chosen, each after those that it includes. */
export class ProgramLayout {
  readonly libraries: BoundLibrary[] = [];
  readonly terminology: TerminologyGatherer;
  private readonly ids = new Map<string, string>();

  constructor(
    private readonly bindings: Bindings<Dependency>,
    private readonly cqlOf: (holder: Holder) => Promise<CqlSource>,
  ) {
    this.terminology = new TerminologyGatherer(bindings);
  }

  /** Gives its id. What is missing or circular is left for the compiler to report. */
  async add(holder: Holder, source: CqlSource): Promise<string> {
    const known = this.ids.get(idOf(holder));
    if (known !== undefined) return known;
    const name = source.header.library?.name ?? holder.name ?? 'The CQL';
    const id = this.freeId(name);
    this.ids.set(idOf(holder), id);
    const own = 'key' in holder ? this.bindings.of(holder) : [];
    const [includes, pinned] = [[] as string[], new Map<Declaration, CqlSource>()];
    for (const line of source.header.includes) {
      const binding = own.find(
        ({ form, target }) => form === 'include' && target === targetOf(line),
      );
      const included = holderIn(binding);
      const itsSource = included && (await this.cqlOf(included));
      if (itsSource && binding?.pinned !== undefined) pinned.set(line, itsSource);
      includes.push(included && itsSource ? await this.add(included, itsSource) : '');
    }
    const terminology = 'key' in holder ? this.terminology.declaredIn(holder) : {};
    this.libraries.push({
      id,
      name,
      includes,
      terminology,
      holder,
      source: followingPins(source, pinned),
    });
    return id;
  }

  /** Two namespaces, or two versions, may have one name. */
  private freeId(name: string): string {
    const taken = new Set(this.ids.values());
    let id = name;
    for (let number = 2; taken.has(id); number++) id = `${name} ${number}`;
    return id;
  }
}
