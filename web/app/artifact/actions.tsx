import { useState } from 'react';
import { Link, useNavigate } from 'react-router';
import { addressOf, isReleased, labelOf, ARTIFACT_SUMMARY, pageOf } from '../api/artifact';
import { graphql, request } from '../api/graphql';
import { pageOfChangeSet } from '../change-sets/address';
import { ReleaseButton, RetireButton } from '../review/lifecycle-buttons';
import { OutcomeNotice } from '../review/outcome-notice';
import { canBeSubmitted, SubmitButton } from '../review/submit-button';
import { useViewer } from '../shell/viewer';
import { CloneButton } from '../teams/clone-button';
import { ConfirmButton } from '../ui/forms/confirm-button';
import { Field } from '../ui/forms/form';
import { openChangeSetOf, type TabProps } from './artifact-query';

const DRAFT = graphql(
  `
    mutation Draft($fhir: FhirRelease, $type: String!, $id: ID!, $version: String!) {
      draft(fhir: $fhir, type: $type, id: $id, version: $version) {
        ...ArtifactSummary
      }
    }
  `,
  [ARTIFACT_SUMMARY],
);
const DELETE = graphql(`
  mutation Delete($fhir: FhirRelease, $type: String!, $id: ID!, $ifMatch: String) {
    deleteArtifact(fhir: $fhir, type: $type, id: $id, ifMatch: $ifMatch)
  }
`);

function nextMinor(newest: string | null | undefined): string {
  const [, major, minor] = /^(\d+)\.(\d+)\.\d+/.exec(newest ?? '') ?? [];
  return major === undefined ? '' : `${major}.${Number(minor) + 1}.0-draft`;
}

function NewVersionButton({ artifact }: TabProps) {
  const navigate = useNavigate();
  return (
    <ConfirmButton
      label="New version"
      title="Start a new version"
      verb="Create the draft"
      onConfirm={async (entry) => {
        const { draft } = await request(DRAFT, {
          ...addressOf(artifact),
          version: entry('version') ?? '',
        });
        await navigate(pageOf(draft, 'edit'));
      }}
    >
      <p>The draft starts as a copy of this version, which stays as it is.</p>
      <Field label="Version" hint="A trailing -draft is dropped at release.">
        <input name="version" required defaultValue={nextMinor(artifact.versions[0]?.version)} />
      </Field>
    </ConfirmButton>
  );
}

export function DeleteButton({ artifact }: TabProps) {
  const navigate = useNavigate();
  return (
    <ConfirmButton
      label="Delete draft"
      title={`Delete this draft of ${labelOf(artifact)}?`}
      verb="Delete"
      tone="danger"
      onConfirm={async () => {
        await request(DELETE, { ...addressOf(artifact), ifMatch: String(artifact.revision) });
        await navigate('/');
      }}
    >
      <p>It leaves the catalogue and the review queue. Other versions are not touched.</p>
    </ConfirmButton>
  );
}

/** The next steps that this artifact's state and the viewer's permissions on it allow. */
export function Actions({ artifact, tab }: TabProps & { tab: string }) {
  const { may, isOutsider } = useViewer();
  const navigate = useNavigate();
  const [outcome, setOutcome] = useState<{ action: string; warnings: string[] }>();
  const report = (action: string) => (warnings: string[]) => setOutcome({ action, warnings });
  const isDraft = !isReleased(artifact);
  const changeSet = openChangeSetOf(artifact);
  // While the editor is open, what is on screen may not be what is stored.
  if (tab === 'edit') return isDraft && may('edit') && <DeleteButton artifact={artifact} />;
  if (isDraft && changeSet)
    return (
      <div className="row">
        {isOutsider && <CloneButton artifact={artifact} />}
        <Link className="button primary" to={pageOfChangeSet(changeSet.id)}>
          Review change set {changeSet.id}
        </Link>
      </div>
    );
  return (
    <>
      <div className="row">
        {canBeSubmitted(artifact.review?.state) && may('submit') && (
          <SubmitButton
            subject={artifact}
            name={labelOf(artifact)}
            onDone={() => navigate(pageOf(artifact, 'review'))}
          />
        )}
        {isDraft && may('release') && (
          <ReleaseButton artifact={artifact} onDone={report('Released')} />
        )}
        {!isDraft && may('edit') && <NewVersionButton artifact={artifact} />}
        {isOutsider && <CloneButton artifact={artifact} />}
        {artifact.status === 'active' && may('retire') && (
          <RetireButton artifact={artifact} onDone={report('Retired')} />
        )}
      </div>
      {outcome && <OutcomeNotice {...outcome} onDismiss={() => setOutcome(undefined)} />}
    </>
  );
}
