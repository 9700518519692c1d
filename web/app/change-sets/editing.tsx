import { graphql, request } from '../api/graphql';
import { ConfirmButton } from '../ui/forms/confirm-button';
import { Field } from '../ui/forms/form';
import type { ChangeSet } from './change-set-query';

const EDIT = graphql(`
  mutation EditChangeSet($id: ID!, $title: String, $description: String, $externals: [String!]) {
    editChangeSet(id: $id, title: $title, description: $description, externals: $externals) {
      id
    }
  }
`);

export const EditReasonButton = ({ changeSet }: { changeSet: ChangeSet }) => (
  <ConfirmButton
    label="Edit the reason"
    title={`Edit change set ${changeSet.id}`}
    verb="Save"
    isQuiet
    onConfirm={(entry) =>
      request(EDIT, {
        id: changeSet.id,
        title: entry('title') ?? '',
        description: entry('description') ?? '',
      })
    }
  >
    <Field label="Title">
      <input name="title" required defaultValue={changeSet.title} />
    </Field>
    <Field label="Why is this change made?" hint="Markdown works here.">
      <textarea name="description" rows={6} defaultValue={changeSet.description ?? ''} />
    </Field>
  </ConfirmButton>
);

export const DeclareExternalButton = ({
  changeSet: { id, externals },
  prefix,
}: {
  changeSet: ChangeSet;
  prefix: string;
}) => (
  <ConfirmButton
    label="Declare external"
    title="Declare that this is kept elsewhere?"
    verb="Declare"
    isQuiet
    onConfirm={(entry) => request(EDIT, { id, externals: [...externals, entry('prefix') ?? ''] })}
  >
    <p>
      It then passes the gate without being stored or checked here. Approvals that were given
      already no longer count.
    </p>
    <Field label="All that starts with">
      <input name="prefix" required defaultValue={prefix} />
    </Field>
  </ConfirmButton>
);
