import { Injectable } from '@nestjs/common';
import type { Change } from '../../contract/differences.js';
import type { Caller } from '../../core/access/permissions.js';
import { ResourceBodies } from '../../core/artifacts/resource-bodies.js';
import { ResourceReader } from '../../core/artifacts/resource-reader.js';
import type { Revision } from '../../core/artifacts/stored-resource.js';
import { ArtifactForms, madeExecutable, originsIn } from '../../core/binding/artifact-forms.js';
import { Dependencies } from '../../core/binding/dependencies.js';
import { canonicalOf } from '../../core/binding/dependency.js';
import type { Origin } from '../../core/binding/referrers.js';
import { groupedBy } from '../../fhir/grouping.js';
import { asObject, type Resource } from '../../fhir/json.js';
import { ArtifactComparer, type Difference } from './artifact-comparer.js';
import { elementChanges } from './element-changes.js';

/** False leaves a form out. An executable form that is asked for is made where none is stored. */
export interface ComparedForms {
  computable: boolean | undefined;
  executable: boolean | undefined;
}

/** Something that the two need in different forms, or that only one of them needs. */
export interface DependencyChange {
  source: string | undefined;
  target: string | undefined;
  changes: Change[];
}

export interface DeepDifference extends Difference {
  dependencies: DependencyChange[];
  warnings: string[];
}

interface Comparison {
  caller: Caller;
  forms: ComparedForms;
  warnings: Set<string>;
}

/** Two versions of one url are paired, after the very same artifact has been. */
function pairsOf(before: Origin[], after: Origin[]): (Origin | undefined)[][] {
  const nameOf = ({ source }: Origin) => source.url ?? canonicalOf(source);
  const unpaired = groupedBy(before, nameOf);
  const take = (origin: Origin, fits: (other: Origin) => boolean) => {
    const others = unpaired.get(nameOf(origin)) ?? [];
    const index = others.findIndex(fits);
    return index === -1 ? undefined : others.splice(index, 1)[0];
  };
  const same = after.map((it) => take(it, ({ source }) => source.key === it.source.key));
  const pairs = after.map((it, index) => [same[index] ?? take(it, () => true), it]);
  return [...pairs, ...[...unpaired.values()].flat().map((it) => [it, undefined])];
}

/** Compares the computable or the executable forms of two artifacts, and of all that they need. */
@Injectable()
export class FormComparer {
  constructor(
    private readonly comparer: ArtifactComparer,
    private readonly reader: ResourceReader,
    private readonly bodies: ResourceBodies,
    private readonly dependencies: Dependencies,
    private readonly forms: ArtifactForms,
  ) {}

  /** The dependencies are compared only if a form is asked for. */
  async compare(
    caller: Caller,
    source: Revision,
    target: Revision,
    forms: ComparedForms,
  ): Promise<DeepDifference> {
    const difference = await this.comparer.compare(source, target);
    if ((forms.computable ?? forms.executable) === undefined)
      return { ...difference, dependencies: [], warnings: [] };
    const comparison = { caller, forms, warnings: new Set<string>() };
    const [from, to] = [await this.originOf(caller, source), await this.originOf(caller, target)];
    const { changes } = await this.comparer.compareContents(
      source,
      target,
      await this.contentOf(comparison, from),
      await this.contentOf(comparison, to),
    );
    const isDeep = forms.computable === true || forms.executable === true;
    const dependencies = isDeep ? await this.below(comparison, from, to) : [];
    return { ...difference, changes, dependencies, warnings: [...comparison.warnings] };
  }

  private async below(comparison: Comparison, ...roots: Origin[]): Promise<DependencyChange[]> {
    const closures = await this.dependencies.closures(comparison.caller, roots);
    const [before = [], after = []] = closures.map((closure, index) =>
      [...originsIn(closure, roots[index] as Origin).values()].slice(1),
    );
    const found: DependencyChange[] = [];
    for (const [from, to] of pairsOf(before, after)) {
      const [source, target] = [from, to].map((it) => it && canonicalOf(it.source));
      // One value set can have two expansions, under two versions of its code system.
      const mayDiffer =
        from?.source.digest !== to?.source.digest ||
        (comparison.forms.executable === true && from?.source.type === 'ValueSet');
      if (!mayDiffer) continue;
      const changes =
        from && to
          ? elementChanges(
              await this.contentOf(comparison, from),
              await this.contentOf(comparison, to),
            )
          : [];
      if (changes.length > 0 || source !== target) found.push({ source, target, changes });
    }
    return found;
  }

  private async originOf(caller: Caller, revision: Revision): Promise<Origin> {
    const source = await this.reader.read(caller, revision);
    return source.revision === revision.revision
      ? { source }
      : { source, content: await this.bodies.resourceOf(revision) };
  }

  private async contentOf({ caller, forms, warnings }: Comparison, origin: Origin) {
    let resource: Resource = origin.content ?? (await this.bodies.resourceOf(origin.source));
    const form = this.forms.of(resource.resourceType);
    if (form === undefined) return resource;
    if (forms.executable) {
      const made = await madeExecutable(form, caller, origin, resource);
      if (made.fault !== undefined) warnings.add(made.fault);
      ({ resource } = made);
    }
    for (const name of ['computable', 'executable'] as const)
      if (forms[name] === false) resource = form.without(resource, name);
    // These say when an expansion was made, and nothing of what is in it.
    const expansion = asObject(resource.expansion);
    const unstamped = expansion && { ...expansion, identifier: undefined, timestamp: undefined };
    return { ...resource, expansion: unstamped };
  }
}
