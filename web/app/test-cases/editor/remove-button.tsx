import { graphql, request } from '../../api/graphql';
import { ConfirmButton } from '../../ui/forms/confirm-button';
import { titleOfCase } from '../case-text';
import type { CaseResult } from '../case/case-query';
import { EditConsequences } from './edit-consequences';

const DELETE = graphql(`
  mutation DeleteTestCase($id: ID!, $ifMatch: String) {
    deleteTestCase(id: $id, ifMatch: $ifMatch)
  }
`);

export function RemoveCaseButton({
  result,
  onRemoved,
}: {
  result: CaseResult;
  onRemoved: () => void;
}) {
  const { id, digest, description, file } = result.case;
  if (id === null) return null;
  return (
    <ConfirmButton
      label="Remove"
      title="Remove this test case?"
      verb="Remove the case"
      tone="danger"
      onConfirm={() => request(DELETE, { id, ifMatch: digest }).then(onRemoved)}
    >
      <blockquote className="excerpt">{titleOfCase({ name: result.name, description })}</blockquote>
      <EditConsequences files={file === null ? [] : [file]} />
    </ConfirmButton>
  );
}
