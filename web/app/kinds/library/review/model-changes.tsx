import type { ResultOf } from 'gql.tada';
import { graphql } from '../../../api/graphql';
import { Badge } from '../../../ui/badge';
import { Card } from '../../../ui/card';
import { useShowAll } from '../../../ui/hooks/use-show-all';
import { Table } from '../../../ui/table';

export const MODEL_CHANGES = graphql(`
  fragment ModelChanges on Difference {
    modelChanges {
      kind
      type
      element
      before
      after
    }
  }
`);

export function ModelChanges({
  changes,
}: {
  changes: ResultOf<typeof MODEL_CHANGES>['modelChanges'];
}) {
  const { shown, more } = useShowAll(changes, 25);
  return (
    <Card title="Model" flush>
      <Table
        label="Changes to the model"
        columns={['Type', 'Element', 'Change', 'Before', 'After']}
      >
        {shown.map(({ type, element, kind, before, after }, index) => (
          <tr key={index}>
            <td>{type}</td>
            <td>{element}</td>
            <td>
              <Badge of={kind} />
            </td>
            <td>{before}</td>
            <td>{after}</td>
          </tr>
        ))}
      </Table>
      {more}
    </Card>
  );
}
