import type { ModelChange } from '../../../comparison/index.js';
import type { ModelType } from './model-info.js';

function* pairs<T>(
  before: readonly T[],
  after: readonly T[],
  nameOf: (item: T) => string,
): Generator<[string, T | undefined, T | undefined]> {
  const [from, to] = [before, after].map(
    (items) => new Map(items.map((item) => [nameOf(item), item])),
  ) as [Map<string, T>, Map<string, T>];
  for (const name of new Set([...from.keys(), ...to.keys()]))
    yield [name, from.get(name), to.get(name)];
}

const qualifiedName = ({ namespace, name }: ModelType): string =>
  namespace === null ? name : `${namespace}.${name}`;

export function* modelChanges(
  before: readonly ModelType[],
  after: readonly ModelType[],
): Generator<ModelChange> {
  for (const [type, from, to] of pairs(before, after, qualifiedName)) {
    if (from === undefined || to === undefined) {
      yield { kind: to ? 'added' : 'removed', type };
      continue;
    }
    if (from.baseType !== to.baseType)
      yield { kind: 'changed', type, before: from.baseType, after: to.baseType };
    for (const [element, was, is] of pairs(from.elements, to.elements, ({ name }) => name)) {
      const kind = was && is ? 'changed' : is ? 'added' : 'removed';
      if (kind !== 'changed' || was?.type !== is?.type)
        yield { kind, type, element, before: was?.type, after: is?.type };
    }
  }
}
