import { setImmediate } from 'node:timers/promises';
import { LimitExceeded } from '../../../fhir/errors.js';
import { groupedBy } from '../../../fhir/grouping.js';
import { locatedAt, type Operation } from './document.js';
import { suffixesOf, whereTrue } from './fhirpath.js';
import { CANONICAL_ELEMENT, graphqlNameOf } from './fields.js';
import { introspect } from './introspection.js';
import { canonicalElementsOf, childrenOf, textOf, valuesAt, type Node } from './nodes.js';
import { handedUp, objectOf, type Output } from './output.js';
import type { Plan, Step } from './planner.js';
import { followReferences } from './references.js';
import { nodeOf, type RunContext } from './run-context.js';
import { searchFrom } from './searches.js';

/** The estimate counts a list of elements once. The values that are read may be this many times the limit. */
const VALUES_PER_COST = 10;
const VALUES_BETWEEN_PAUSES = 10_000;

/** Runs a plan one field at a time, for all the values on a level together. So every load is a batch. */
export class Executor {
  private valuesRead = 0;
  private nextPause = VALUES_BETWEEN_PAUSES;

  constructor(
    private readonly context: RunContext,
    private readonly operation: Operation,
  ) {}

  /** The outputs of each node. */
  async select(plan: Plan, nodes: readonly Node[]): Promise<Output[][]> {
    const all = nodes.map((node) => ({ node, outputs: [] as Output[] }));
    const present = all.filter(({ node }) => node.value !== null);
    for (const [type, group] of groupedBy(present, ({ node }) => node.type)) {
      const parents = group.map(({ node }) => node);
      for (const step of plan.stepsFor(type)) {
        const found = await this.run(step, parents).catch((error: unknown) => {
          throw locatedAt(step.nodes[0], error);
        });
        for (const [index, { outputs }] of group.entries())
          for (const output of found[index] ?? []) outputs.push(output);
      }
    }
    return all.map(({ outputs }) => outputs);
  }

  private async run(step: Step, parents: readonly Node[]): Promise<Output[][]> {
    const { field, below, slice } = step;
    const found = await this.valuesOf(step, parents);
    if (this.valuesRead > this.nextPause) {
      // Other requests get their turn.
      this.nextPause = this.valuesRead + VALUES_BETWEEN_PAUSES;
      await setImmediate();
    }
    const lists = step.first ? found.map((nodes) => nodes.slice(0, 1)) : found;
    const suffixes = slice === undefined ? [] : await suffixesOf(this.context, slice, lists);
    const selected = below ? await this.select(below, lists.flat()) : [];
    const list = field.list === true;
    // FHIR leaves out an element that has no value. A search that finds nothing is an empty list.
    const isKeptEmpty = list && field.source !== 'element' && !step.flatten && slice === undefined;
    let position = 0;
    return lists.map((nodes) => {
      if (nodes.length === 0) return isKeptEmpty ? [{ step, suffix: '', list, values: [] }] : [];
      return nodes.flatMap(({ value }) => {
        const [suffix = '', outputs = []] = [suffixes[position], selected[position++]];
        const bytes = step.key.length + (textOf(value)?.length ?? 0);
        this.context.request.spendBytes(bytes + suffix.length * (1 + outputs.length));
        if (step.flatten) return handedUp(outputs, suffix, list);
        return {
          step,
          suffix,
          list,
          values: [below && value !== null ? objectOf(outputs) : value],
        };
      });
    });
  }

  private async valuesOf(step: Step, parents: readonly Node[]): Promise<Node[][]> {
    const { context } = this;
    const { fhir, reader, request } = context;
    const { field, args } = step;
    this.count(parents.length);
    switch (field.source) {
      case 'element':
        return this.elementsOf(step, parents);
      case 'part':
        return parents.map((parent) => parent.parts?.[field.name] ?? childrenOf(parent, field));
      case 'typename':
        return parents.map(({ type }) => [{ value: graphqlNameOf(fhir, type), type: field.type }]);
      case 'reference':
        return followReferences(context, args, parents);
      case 'search':
        return searchFrom(context, field, args, parents);
      case 'read': {
        const address = { fhir, type: field.type, id: args.id ?? '' };
        return [[await nodeOf(context, await reader.read(request.caller, address))]];
      }
      case 'introspection': {
        const value = await introspect(fhir, parents[0]?.type ?? '', this.operation, step);
        request.spendBytes(value.bytes.length);
        return [[{ value, type: field.type }]];
      }
    }
  }

  private async elementsOf(
    { field, args, below }: Step,
    parents: readonly Node[],
  ): Promise<Node[][]> {
    const { filters, fhirpath, offset, count } = args;
    const followsCanonical =
      field.type === CANONICAL_ELEMENT &&
      below?.stepsFor(field.type).some((step) => step.field.source === 'reference');
    const passes = (node: Node) =>
      filters.every(([name, texts]) =>
        valuesAt(node, name).some((value) => texts.includes(textOf(value) ?? '')),
      );
    const matching = parents.map((parent) => {
      const all = followsCanonical
        ? canonicalElementsOf(parent, field.name)
        : childrenOf(parent, field);
      if (field.list) this.count(all.length);
      return filters.length > 0 ? all.filter(passes) : all;
    });
    const lists = await whereTrue(this.context, fhirpath, matching);
    const end = offset + (count ?? Infinity);
    return lists.map((nodes) => {
      const page = nodes.slice(offset, end);
      return field.list ? this.context.request.counted(page) : page;
    });
  }

  private count(values: number): void {
    const limit = VALUES_PER_COST * this.context.settings.maxGraphqlCost;
    if ((this.valuesRead += values) > limit)
      throw new LimitExceeded('What the query reads', `${limit} values`, '--max-graphql-cost');
  }
}
