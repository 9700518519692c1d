import { maySee } from '../../../core/access/permissions.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { referenceCodesOf } from '../../../core/search/includes.js';
import type { Query } from '../../../core/search/query.js';
import { hasKeyIn } from '../../../core/search/search.repository.js';
import { BadParameter, Refusal } from '../../../fhir/errors.js';
import { groupedBy } from '../../../fhir/grouping.js';
import type { Settings } from '../../../settings.js';
import type { Arguments } from './arguments.js';
import { connectionOf, edgeOf, type Field } from './fields.js';
import { whereTrue } from './fhirpath.js';
import type { Node } from './nodes.js';
import { decodePageCursor, encodePageCursor, type PageCursor } from './page-cursor.js';
import { nodeOf, type RunContext } from './run-context.js';

const PAGE_SIZE = 50;

interface Found {
  matches: StoredResource[];
  total: number;
  /** The engine's cursor, if there is more. */
  after?: string | undefined;
}

export const pageSizeOf = (
  { count }: Pick<Arguments, 'count'>,
  { maxPageSize }: Settings,
): number => Math.min(count ?? PAGE_SIZE, maxPageSize);

const compile = ({ search, request, fhir }: RunContext, { finds, criteria }: PageCursor): Query =>
  search.compile(request.caller, { releases: [fhir], types: [finds], criteria, strict: true });

async function findAtRoot(context: RunContext, asked: PageCursor): Promise<Found> {
  const { count, offset, sort, after: cursor } = asked;
  const query = compile(context, asked);
  const { matches, hasMore } = await context.search.page(query, { count, offset, sort, cursor });
  const isWhole = !hasMore && offset === 0;
  return {
    matches: matches.map(({ stored }) => stored),
    total: isWhole ? matches.length : await context.search.count(query),
    after: hasMore ? matches.at(-1)?.cursor : undefined,
  };
}

/** For each target, what refers to it. The number of queries does not grow with the targets. */
async function findReferring(
  context: RunContext,
  asked: PageCursor,
  reference: string,
  targets: readonly (StoredResource | undefined)[],
): Promise<Found[]> {
  const { search, links, request, fhir } = context;
  const query = compile(context, asked);
  const stored = targets.filter((target) => target !== undefined);
  const condition = await search.conditionOf(query);
  const pairs = request.counted(
    await links.into(request.caller, fhir, stored, [reference], condition),
  );
  const { matches } = await search.page(
    { ...query, condition: hasKeyIn(pairs.map(({ from }) => from)), deferred: [] },
    { count: pairs.length, sort: asked.sort },
  );
  const bySource = groupedBy(pairs, ({ from }) => from);
  // A write may have come between the two queries.
  const current = matches.filter(({ stored }) => !stored.deleted && maySee(request.caller, stored));
  const inOrder = current.flatMap(({ stored }) =>
    [...new Set(bySource.get(stored.key)?.map(({ to }) => to))].map((to) => ({ to, stored })),
  );
  const byTarget = groupedBy(inOrder, ({ to }) => to);
  return targets.map((target) => {
    const all = (target && byTarget.get(target.key)) ?? [];
    const page = all.slice(asked.offset, asked.offset + asked.count);
    return { matches: page.map(({ stored }) => stored), total: all.length };
  });
}

async function find(
  context: RunContext,
  asked: PageCursor,
  reference: string | undefined,
  parents: readonly Node[],
): Promise<Found[]> {
  if (reference !== undefined)
    return findReferring(
      context,
      asked,
      reference,
      parents.map(({ stored }) => stored),
    );
  const { to } = asked;
  if (to === undefined) return [await findAtRoot(context, asked)];
  const { reader, request, fhir } = context;
  if (!referenceCodesOf(fhir, asked.finds).includes(to.reference))
    throw new BadParameter(`The cursor names no reference parameter of ${asked.finds}.`);
  const target = await reader.read(request.caller, { fhir, type: to.type, id: to.id });
  return findReferring(context, asked, to.reference, [target]);
}

async function load(
  context: RunContext,
  found: Found[],
  { fhirpath }: PageCursor,
): Promise<Node[][]> {
  const nodes = await Promise.all(
    found.map(({ matches }) =>
      Promise.all(context.request.counted(matches).map((stored) => nodeOf(context, stored))),
    ),
  );
  return whereTrue(context, fhirpath, nodes);
}

/** A list is whole, or as long as `_count` says, or an error. */
async function listsOf(
  context: RunContext,
  page: PageCursor,
  { count, offset, reference }: Arguments,
  parents: readonly Node[],
): Promise<Node[][]> {
  const { maxPageSize } = context.settings;
  // `_offset` and `_count` apply to what the expression lets through.
  const isFiltered = page.fhirpath !== undefined;
  const wanted = isFiltered ? Infinity : (count ?? Infinity);
  const asked = { ...page, count: Math.min(wanted, maxPageSize), offset: isFiltered ? 0 : offset };
  const found = await find(context, asked, reference, parents);
  const tooLong = found.find(({ total }) => Math.min(wanted, total - asked.offset) > maxPageSize);
  if (tooLong !== undefined) {
    throw new Refusal('too-large', {
      code: 'too-costly',
      message: `${page.finds}List has ${tooLong.total} matches, past the limit of ${maxPageSize}. Narrow the search, or use ${page.finds}Connection.`,
    });
  }
  const lists = await load(context, found, asked);
  return isFiltered ? lists.map((list) => list.slice(offset).slice(0, count)) : lists;
}

function connectionNode(page: PageCursor, { total, after }: Found, nodes: Node[]): Node {
  const { finds, count, offset } = page;
  const at = (start: number, cursor?: string) =>
    count > 0 ? encodePageCursor({ ...page, offset: start, after: cursor }) : undefined;
  const hasMore = page.after === undefined ? offset + count < total : after !== undefined;
  const edges = nodes.map((node) => ({
    type: edgeOf(finds),
    value: { mode: 'match' },
    parts: { resource: [node] },
  }));
  return {
    type: connectionOf(finds),
    value: {
      count: total,
      offset,
      pagesize: count,
      first: at(0),
      previous: offset > 0 ? at(Math.max(0, offset - count)) : undefined,
      next: hasMore ? at(offset + count, after) : undefined,
      last: at(Math.max(0, Math.ceil(total / count) - 1) * count),
    },
    parts: { edges },
  };
}

/** The values of a `…List` or `…Connection` field, for each parent. */
export async function searchFrom(
  context: RunContext,
  { finds = '', list }: Field,
  args: Arguments,
  parents: readonly Node[],
): Promise<Node[][]> {
  const { criteria, sort, fhirpath, count, offset, cursor, reference } = args;
  const given =
    cursor === undefined
      ? { finds, criteria, sort, fhirpath, count, offset }
      : decodePageCursor(cursor, finds);
  const page = { ...given, count: pageSizeOf(given, context.settings) };
  if (list) return listsOf(context, page, args, parents);
  const found = await find(context, page, reference, parents);
  const nodes = await load(context, found, page);
  return found.map((each, index) => {
    const { type = '', id = '' } = parents[index]?.stored ?? {};
    const own = reference === undefined ? page : { ...page, to: { type, id, reference } };
    return [connectionNode(own, each, nodes[index] ?? [])];
  });
}
