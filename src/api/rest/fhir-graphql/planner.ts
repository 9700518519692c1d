import { Kind, type FieldNode, type NamedTypeNode, type SelectionSetNode } from 'graphql';
import { definitionsOf, type Definitions } from '../../../fhir/definitions.js';
import { LimitExceeded } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { groupedBy } from '../../../fhir/grouping.js';
import { didYouMean } from '../../../fhir/near-names.js';
import { labelOf, type FhirRelease } from '../../../fhir/release.js';
import type { Settings } from '../../../settings.js';
import { ASSUMED_LIST_LENGTH } from '../../graphql/limits.js';
import {
  isLeftOut,
  Misfit,
  readArguments,
  readDirectives,
  type Arguments,
  type Directives,
} from './arguments.js';
import type { Operation } from './document.js';
import { ANY_RESOURCE, fieldOf, fieldsOf, graphqlNameOf, QUERY, type Field } from './fields.js';
import { pageSizeOf } from './searches.js';

// Fragments can spread into far more selections than a query has tokens.
const MAX_SELECTIONS = 20_000;

/** One field of the answer. */
export interface Step extends Directives {
  key: string;
  field: Field;
  /** The selections that are merged into it. */
  nodes: [FieldNode, ...FieldNode[]];
  args: Arguments;
  below?: Plan | undefined;
}

export interface Plan {
  cost: number;
  /** Throws a Misfit if a resource turns out to be of a type that lacks one of the fields. */
  stepsFor(type: string): Step[];
}

/** Checks a query against the definitions, and says what to read for each type. */
export class Planner {
  /** The FHIRPath that the query holds. */
  readonly expressions = new Map<string, FieldNode>();
  private readonly definitions: Definitions;
  private readonly plans = new Map<string, Plan | Misfit>();
  private selections = 0;

  constructor(
    private readonly fhir: FhirRelease,
    private readonly operation: Operation,
    private readonly settings: Settings,
  ) {
    this.definitions = definitionsOf(fhir);
  }

  plan(type: string, sets: readonly SelectionSetNode[]): Plan {
    const plan = this.attempt(type, sets);
    if (plan instanceof Misfit) throw plan;
    return plan;
  }

  private attempt(type: string, sets: readonly SelectionSetNode[]): Plan | Misfit {
    const key = `${type} ${sets.map(({ loc }) => loc?.start).join()}`;
    let plan = this.plans.get(key);
    try {
      plan ??= type === ANY_RESOURCE ? this.planAnyResource(sets) : this.planType(type, sets);
    } catch (error) {
      if (!(error instanceof Misfit)) throw error;
      plan = error;
    }
    this.plans.set(key, plan);
    return plan;
  }

  /** FHIR lets a query ask any resource for the fields of one type, so one type has to fit. */
  private planAnyResource(sets: readonly SelectionSetNode[]): Plan {
    const misfits: Misfit[] = [];
    for (const type of this.typesWithFieldsOf(sets)) {
      const plan = this.attempt(type, sets);
      if (plan instanceof Misfit) misfits.push(plan);
      else return { cost: plan.cost, stepsFor: (found) => this.plan(found, sets).stepsFor(found) };
    }
    const startOf = ({ node }: Misfit) => node.loc?.start ?? 0;
    throw misfits.reduce((a, b) => (startOf(b) > startOf(a) ? b : a));
  }

  /** The resource types, one at least, that have every field which is asked for outside a fragment. */
  private typesWithFieldsOf(sets: readonly SelectionSetNode[]): string[] {
    const all = this.definitions.resourceTypes;
    let types = all;
    for (const node of sets.flatMap(({ selections }) => selections)) {
      if (node.kind !== Kind.FIELD || isLeftOut(node, this.operation.variables)) continue;
      const hasIt = (type: string) => fieldOf(this.fhir, type, node.name.value) !== undefined;
      types = types.filter(hasIt);
      if (types.length > 0) continue;
      const others = all.some(hasIt) ? ' as well as those before it. Put it in a fragment' : '';
      throw new Misfit(
        node,
        () => `No resource type has the field ${quoted(node.name.value)}${others}.`,
      );
    }
    return types;
  }

  private planType(type: string, sets: readonly SelectionSetNode[]): Plan {
    const { fields, costOfOthers } = this.collect(type, sets);
    const isRoot = sets[0] === this.operation.definition.selectionSet;
    const alike = groupedBy(
      fields.map((node) => this.stepFor(type, node, isRoot)),
      ({ nodes, field, ...rest }) => JSON.stringify([field.name, rest]),
    );
    const steps = [...alike.values()].map((same): Step => {
      const step = { ...same[0], nodes: same.flatMap(({ nodes }) => nodes) } as Step;
      return { ...step, below: this.planBelow(step) };
    });
    this.demandDistinctKeys(steps);
    const cost = steps.reduce(
      (sum, step) => sum + 1 + this.timesOf(step) * (step.below?.cost ?? 0),
      0,
    );
    return { cost: cost + costOfOthers, stepsFor: () => steps };
  }

  /** The fields that apply to a type. Fragments on other types are checked, and the dearest is priced. */
  private collect(type: string, sets: readonly SelectionSetNode[]) {
    const fields: FieldNode[] = [];
    const seen = new Set<SelectionSetNode>();
    let costOfOthers = 0;
    const visit = (set: SelectionSetNode) => {
      if (seen.has(set)) return;
      seen.add(set);
      for (const node of set.selections) {
        if (++this.selections > MAX_SELECTIONS)
          throw new LimitExceeded(
            'The query, with its fragments spread,',
            `${MAX_SELECTIONS} selections`,
          );
        if (isLeftOut(node, this.operation.variables)) continue;
        if (node.kind === Kind.FIELD) {
          fields.push(node);
          continue;
        }
        const fragment =
          node.kind === Kind.INLINE_FRAGMENT ? node : this.operation.fragments.get(node.name.value);
        if (fragment === undefined) continue;
        const { typeCondition, selectionSet } = fragment;
        const other = typeCondition && this.otherTypeIn(typeCondition, type);
        if (other === undefined) visit(selectionSet);
        else costOfOthers = Math.max(costOfOthers, this.plan(other, [selectionSet]).cost);
      }
    };
    sets.forEach(visit);
    return { fields, costOfOthers };
  }

  /** Nothing, if the condition holds for the type. */
  private otherTypeIn(condition: NamedTypeNode, type: string): string | undefined {
    const [name, own] = [condition.name.value, graphqlNameOf(this.fhir, type)];
    if (name === own) return undefined;
    if (this.definitions.isResourceType(type)) {
      if (name === ANY_RESOURCE) return undefined;
      if (name === 'DomainResource')
        return fieldsOf(this.fhir, type).has('contained') ? undefined : ANY_RESOURCE;
      if (this.definitions.isResourceType(name)) return name;
    }
    throw new Misfit(condition, () => `A fragment on ${quoted(name)} cannot apply to a ${own}.`);
  }

  private stepFor(type: string, node: FieldNode, isRoot: boolean): Step {
    const { fhir } = this;
    const { variables } = this.operation;
    const [name, owner] = [node.name.value, graphqlNameOf(fhir, type)];
    const field: Field | undefined =
      isRoot && (name === '__schema' || name === '__type')
        ? { name, type: name, source: 'introspection' }
        : fieldOf(fhir, type, name);
    if (field === undefined) throw new Misfit(node, () => this.explainUnknown(type, name));
    const place = `${owner}.${name}`;
    const directives = readDirectives(node, variables);
    const isIntrospection = field.source === 'introspection';
    const own = isIntrospection ? { ...node, arguments: [] } : node;
    const args = readArguments(fhir, field, own, place, variables);
    const isPrimitive = this.definitions.isPrimitive(field.type);
    if (isPrimitive && (node.selectionSet || directives.flatten))
      throw new Misfit(node, () => `${place} is a ${field.type}, which has no fields.`);
    if (!isPrimitive && !node.selectionSet)
      throw new Misfit(node, () => `${place} needs a selection of its fields, in braces.`);
    for (const expression of [args.fhirpath, directives.slice])
      if (expression !== undefined) this.expressions.set(expression, node);
    return { key: node.alias?.value ?? name, field, nodes: [node], args, ...directives };
  }

  private explainUnknown(type: string, name: string): string {
    const names = [...fieldsOf(this.fhir, type).keys()].filter((it) => !it.startsWith('_'));
    const searches = type === QUERY ? names.flatMap((it) => [`${it}List`, `${it}Connection`]) : [];
    const hint = didYouMean(name, [...names, ...searches]);
    return `${graphqlNameOf(this.fhir, type)} has no field ${quoted(name)} in FHIR ${labelOf(this.fhir)}.${hint}`;
  }

  private planBelow({ field, args, nodes }: Step): Plan | undefined {
    const sets = nodes.flatMap(({ selectionSet }) => selectionSet ?? []);
    if (sets.length === 0 || field.source === 'introspection') return undefined;
    const named = args.filters.find(([name]) => name === 'resourceType')?.[1];
    const only =
      named?.length === 1 ? named.find((it) => this.definitions.isResourceType(it)) : undefined;
    return this.plan(args.type ?? only ?? field.type, sets);
  }

  /** Two selections may share a key only if `type` keeps them apart. */
  private demandDistinctKeys(steps: readonly Step[]): void {
    const keyed = steps.filter(({ flatten, slice }) => !flatten && slice === undefined);
    for (const [key, same] of groupedBy(keyed, (step) => step.key)) {
      const types = new Set(same.flatMap(({ args }) => args.type ?? []));
      const [, second] = same;
      if (second !== undefined && types.size < same.length)
        throw new Misfit(
          second.nodes[0],
          () => `Two different selections are named ${quoted(key)}. Give one an alias.`,
        );
    }
  }

  /** As at `/graphql`: a page counts by its size, and another list of resources ten times. */
  private timesOf({ field, args }: Step): number {
    if (field.source !== 'search') return 1;
    const isOpen = field.list && args.count === undefined;
    return isOpen ? ASSUMED_LIST_LENGTH : Math.max(1, pageSizeOf(args, this.settings));
  }
}
