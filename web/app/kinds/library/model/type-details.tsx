import type { ResultOf } from 'gql.tada';
import { Link } from 'react-router';
import { graphql } from '../../../api/graphql';
import { Card } from '../../../ui/card';
import { Collapsible } from '../../../ui/collapsible';
import { DescriptionList } from '../../../ui/description-list';
import { useUrlState } from '../../../ui/hooks/use-url-state';
import { Table } from '../../../ui/table';

export const MODEL_TYPE = graphql(`
  fragment Type on ModelType {
    name
    baseType
    retrievable
    primaryCodePath
    identifier
    elements {
      name
      type
    }
  }
`);
type ModelType = ResultOf<typeof MODEL_TYPE>;

export function TypeDetails({
  modelName,
  types,
  type,
}: {
  modelName: string;
  types: ModelType[];
  type: ModelType;
}) {
  const { linkTo } = useUrlState();
  const byName = new Map(
    types.flatMap(
      (it) =>
        [
          [it.name, it],
          [`${modelName}.${it.name}`, it],
        ] as const,
    ),
  );
  /** In `List<FHIR.Identifier>`, each name that this model defines becomes a link. */
  const linked = (specifier: string | null) =>
    specifier
      ?.replace(/,(?! )/g, ', ')
      .split(/([\w.]+)/)
      .map((part, index, parts) => {
        // CQL's own `List<…>` is not FHIR's resource of that name.
        const target = parts[index + 1] === '<' ? undefined : byName.get(part);
        return target ? (
          <Link key={index} to={linkTo({ type: target.name })}>
            {part}
          </Link>
        ) : (
          part
        );
      });

  const lineage = new Set([type]);
  for (const { baseType } of lineage) {
    const base = byName.get(baseType ?? '');
    if (base) lineage.add(base);
  }
  const subtypes = types.filter(({ baseType }) => byName.get(baseType ?? '') === type);
  const elements = [...lineage].flatMap((owner) =>
    owner.elements.map((element) => ({ ...element, owner })),
  );
  return (
    <Card title={type.name} flush>
      <div className="card-body stack">
        <DescriptionList
          of={{
            'Base types': linked(
              [...lineage].flatMap(({ baseType }) => baseType ?? []).join(' › ') || null,
            ),
            Retrievable: type.retrievable ? 'Yes' : 'No',
            'Primary code path': type.primaryCodePath,
            Identifier: type.identifier,
          }}
        />
        {subtypes.length > 0 && (
          <Collapsible title={`Types based on it (${subtypes.length})`}>
            <p>{linked(subtypes.map(({ name }) => name).join(', '))}</p>
          </Collapsible>
        )}
      </div>
      {elements.length > 0 && (
        <Table label="Elements" columns={['Element', 'Type', 'Inherited from']}>
          {elements.map((element, index) => (
            <tr key={index}>
              <th scope="row" className="mono">
                {element.name}
              </th>
              <td className="mono">{linked(element.type)}</td>
              <td className="mono">{element.owner !== type && linked(element.owner.name)}</td>
            </tr>
          ))}
        </Table>
      )}
    </Card>
  );
}
