import { visit, type ASTNode, type GraphQLResolveInfo } from 'graphql';

/** Parsed documents are cached, and every artifact in a list asks. */
const known = new WeakMap<ASTNode, ReadonlySet<string>>();

/** The types that the running operation has fragments on. Its document's other operations do not count. */
export function fragmentTypesOf({ operation, fragments }: GraphQLResolveInfo): ReadonlySet<string> {
  const remembered = known.get(operation);
  if (remembered !== undefined) return remembered;
  const types = new Set<string>();
  const reached = new Set<ASTNode | undefined>([operation]);
  for (const node of reached) {
    if (node === undefined) continue;
    visit(node, {
      FragmentSpread: ({ name }) => void reached.add(fragments[name.value]),
      FragmentDefinition: ({ typeCondition }) => void types.add(typeCondition.name.value),
      InlineFragment: ({ typeCondition }) => void types.add(typeCondition?.name.value ?? ''),
    });
  }
  known.set(operation, types);
  return types;
}
