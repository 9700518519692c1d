import { graphql } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import { GateList, READINESS, useUnmetGates } from '../review/gates';
import { useViewer } from '../shell/viewer';
import { Loaded } from '../ui/loading-states';
import { WaiveButton, WaiveCaseButton } from './waivers';

const GATES = graphql(
  `
    query ChangeSetGates($id: ID!) {
      changeSet(id: $id) {
        notes
        review {
          ...Readiness
        }
      }
    }
  `,
  [READINESS],
);

interface Props {
  id: string;
  /** For the Release dialog, which offers no waivers. */
  onUnmet?: (names: string[]) => void;
}

export function ChangeSetGates({ id, onUnmet }: Props) {
  const mayWaive = useViewer().may('waive') && onUnmet === undefined;
  const loaded = useGraphqlQuery(GATES, { id });
  useUnmetGates(loaded.data?.changeSet?.review, onUnmet);
  return (
    <Loaded from={loaded} label="Checking…">
      {({ changeSet }) =>
        changeSet && (
          <GateList
            of={{
              ...changeSet.review,
              warnings: [...changeSet.notes, ...changeSet.review.warnings],
            }}
            actionFor={(problem) =>
              mayWaive &&
              problem.waivable && (
                <WaiveButton
                  id={id}
                  problem={problem}
                  all={changeSet.review.gates.flatMap(({ causes }) => causes)}
                />
              )
            }
            actionForCase={(testCase, member) =>
              mayWaive && <WaiveCaseButton id={id} testCase={testCase} member={member} />
            }
          />
        )
      }
    </Loaded>
  );
}
