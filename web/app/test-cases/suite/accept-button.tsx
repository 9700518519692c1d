import { graphql, request } from '../../api/graphql';
import { counted } from '../../ui/format-text';
import { ConfirmButton } from '../../ui/forms/confirm-button';
import { useShowAll } from '../../ui/hooks/use-show-all';
import { titleOfCase } from '../case-text';
import { EditConsequences } from '../editor/edit-consequences';
import type { ListedCase, SuiteAddress } from './suite-query';

const ACCEPT = graphql(`
  mutation AcceptTestResults(
    $fhir: FhirRelease
    $type: String!
    $id: ID!
    $names: [String!]
    $digest: String
  ) {
    acceptTestResults(fhir: $fhir, type: $type, id: $id, names: $names, digest: $digest)
  }
`);

interface Props {
  label: string;
  address: SuiteAddress;
  /** Of the suite whose results are on screen, so that no others can be accepted. */
  digest: string;
  cases: ListedCase[];
  onAccepted?: () => void;
}

export function AcceptButton({ label, address, digest, cases, onAccepted }: Props) {
  const { fhir, type, id } = address;
  const { shown, more } = useShowAll(cases, 5);
  return (
    <ConfirmButton
      label={label}
      title={`Accept the results of ${counted(cases.length, 'case')} as expected?`}
      verb="Accept"
      onConfirm={async () => {
        await request(ACCEPT, { fhir, type, id, digest, names: cases.map(({ name }) => name) });
        onAccepted?.();
      }}
    >
      <ul className="remarks">
        {shown.map(({ name, case: { description } }) => (
          <li key={name} className="clamped">
            {titleOfCase({ name, description })}
          </li>
        ))}
      </ul>
      {more}
      <p>
        What the logic gives now replaces what was expected. Accept only results that you know to be
        right.
      </p>
      <EditConsequences files={cases.flatMap((it) => it.case.file ?? [])} />
    </ConfirmButton>
  );
}
