import { useState } from 'react';
import { useNavigate } from 'react-router';
import { addressOf, isReleased, labelOf, ARTIFACT_SUMMARY, pageOf } from '../api/artifact';
import { graphql, request } from '../api/graphql';
import { ReleaseButton, RetireButton } from '../review/lifecycle-buttons';
import { useViewer } from '../shell/viewer';
import { counted } from '../ui/format-text';
import { ConfirmButton } from '../ui/forms/confirm-button';
import { Field } from '../ui/forms/form';
import { Warnings } from '../ui/warnings';
import type { TabProps } from './artifact-query';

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
const SUBMIT = graphql(`
  mutation Submit(
    $fhir: FhirRelease
    $type: String!
    $id: ID!
    $text: String
    $reviewers: [String!]
  ) {
    submitReview(fhir: $fhir, type: $type, id: $id, text: $text, reviewers: $reviewers) {
      id
    }
  }
`);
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

function SubmitButton({ artifact }: TabProps) {
  const navigate = useNavigate();
  return (
    <ConfirmButton
      label="Submit for review"
      title={`Submit ${labelOf(artifact)} for review`}
      verb="Submit"
      tone="primary"
      onConfirm={async (entry) => {
        const reviewers = entry('reviewers')
          ?.split(/\s*,\s*/)
          .filter(Boolean);
        await request(SUBMIT, { ...addressOf(artifact), text: entry('text'), reviewers });
        await navigate(pageOf(artifact, 'review'));
      }}
    >
      <Field label="What should reviewers know?">
        <textarea name="text" rows={3} />
      </Field>
      <Field
        label="Reviewers"
        hint="User names, with commas between. Leave it empty to ask anyone."
      >
        <input name="reviewers" />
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

/** The next steps that this artifact's state and the caller's role allow. */
export function Actions({ artifact, tab }: TabProps & { tab: string }) {
  const { may } = useViewer();
  const [outcome, setOutcome] = useState<{ action: string; warnings: string[] }>();
  const report = (action: string) => (warnings: string[]) => setOutcome({ action, warnings });
  const isDraft = !isReleased(artifact);
  const canSubmit = ['editing', 'changes-requested'].includes(artifact.review?.state ?? '');
  // While the editor is open, what is on screen may not be what is stored.
  if (tab === 'edit') return isDraft && may('edit') && <DeleteButton artifact={artifact} />;
  return (
    <>
      <div className="row">
        {canSubmit && may('submit') && <SubmitButton artifact={artifact} />}
        {isDraft && may('release') && (
          <ReleaseButton artifact={artifact} onDone={report('Released')} />
        )}
        {!isDraft && may('edit') && <NewVersionButton artifact={artifact} />}
        {artifact.status === 'active' && may('retire') && (
          <RetireButton artifact={artifact} onDone={report('Retired')} />
        )}
      </div>
      {outcome && outcome.warnings.length > 0 && (
        <div className="notice warn">
          <div className="row spread">
            <strong role="status">
              {outcome.action}, with {counted(outcome.warnings.length, 'warning')}
            </strong>
            <button className="quiet" onClick={() => setOutcome(undefined)}>
              Dismiss
            </button>
          </div>
          <Warnings warnings={outcome.warnings} />
        </div>
      )}
    </>
  );
}
