import type { StoredResource } from '../artifacts/stored-resource.js';
import type { Edge } from './graph/edge.js';
import type { BuiltIn } from './matching/built-ins.js';

export type DependencyStatus = 'resolved' | 'built-in' | 'external' | 'missing';

/** A reference that is bound, but not simply to what it says. */
export interface Caveat {
  rule: 'stale-entry' | 'unknown-namespace' | 'ambiguous-name';
  message: string;
}

/** An edge and what it means. A lock is a list of these. */
export interface Binding extends Edge {
  source: StoredResource;
  status: DependencyStatus;
  /** The revision that it resolved to. For `#id` that is the source itself. */
  artifact?: StoredResource | undefined;
  builtIn?: BuiltIn | undefined;
  /** Of an include or a model: the index of its attachment in the artifact. */
  position?: number | undefined;
  /** The canonical that was looked for, where a pin made it differ from the target. */
  pinned?: string | undefined;
  caveat?: Caveat | undefined;
  /** Why an include or a model is missing. It names what is held now, so no lock stores it. */
  reason?: string | undefined;
}

/** Bindings by their source. */
export class Bindings<Item extends Binding = Binding> {
  private readonly bySource = new Map<number, Item[]>();

  constructor(all: readonly Item[]) {
    for (const binding of all) {
      const known = this.bySource.get(binding.source.key);
      if (known === undefined) this.bySource.set(binding.source.key, [binding]);
      else known.push(binding);
    }
  }

  of({ key }: { key: number }): readonly Item[] {
    return this.bySource.get(key) ?? [];
  }

  /** Those of some sources and of all that they lead to, nearest first. */
  below(
    roots: { key: number } | readonly { key: number }[],
    through: (binding: Item) => boolean,
  ): Item[] {
    const reached = new Set([roots].flat().map(({ key }) => key));
    for (const key of reached)
      for (const binding of this.of({ key }))
        if (binding.artifact && through(binding)) reached.add(binding.artifact.key);
    return [...reached].flatMap((key) => this.of({ key }));
  }
}
