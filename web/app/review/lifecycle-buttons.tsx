import { useState } from 'react';
import {
  addressOf,
  labelOf,
  ARTIFACT_SUMMARY,
  pageOf,
  type ArtifactSummary,
} from '../api/artifact';
import { graphql, request } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import type { TabProps } from '../artifact/artifact-query';
import { ArtifactRow } from '../ui/artifact-row';
import { counted } from '../ui/format-text';
import { ConfirmButton } from '../ui/forms/confirm-button';
import { Field } from '../ui/forms/form';
import { useShowAll } from '../ui/hooks/use-show-all';
import { Loaded } from '../ui/loading-states';
import { GatesOfRelease } from './gates/gate-list';

const DEPENDENTS = graphql(
  `
    query Dependents($fhir: FhirRelease, $type: String!, $id: ID!) {
      artifact(fhir: $fhir, type: $type, id: $id) {
        dependents {
          ...ArtifactSummary
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY],
);
const RELEASE = graphql(`
  mutation Release(
    $fhir: FhirRelease
    $type: String!
    $id: ID!
    $ifMatch: String
    $version: String
  ) {
    release(
      fhir: $fhir
      type: $type
      id: $id
      ifMatch: $ifMatch
      version: $version
      versionBehavior: "force"
    ) {
      warnings
    }
  }
`);
const RETIRE = graphql(`
  mutation Retire($fhir: FhirRelease, $type: String!, $id: ID!, $text: String) {
    retire(fhir: $fhir, type: $type, id: $id, text: $text) {
      warnings
    }
  }
`);

type Props = TabProps & { onDone: (warnings: string[]) => void };

function Dependents({ of, called }: { of: ArtifactSummary; called: string }) {
  const loaded = useGraphqlQuery(DEPENDENTS, addressOf(of));
  const dependents = loaded.data?.artifact?.dependents ?? [];
  const { shown, more } = useShowAll(dependents, 4);
  return (
    <Loaded from={loaded} label="Looking for what depends on it…">
      {() =>
        dependents.length === 0 ? (
          <p className="muted">Nothing here depends on {called}.</p>
        ) : (
          <div className="field">
            <strong>
              {counted(dependents.length, 'artifact depends', 'artifacts depend')} on {called}
            </strong>
            <div className="card">
              <ul className="rows">
                {shown.map((it) => (
                  <ArtifactRow key={pageOf(it)} artifact={it} />
                ))}
              </ul>
              {more}
            </div>
          </div>
        )
      }
    </Loaded>
  );
}

export function ReleaseButton({ artifact, onDone }: Props) {
  const { latest, version } = artifact;
  const [unmet, setUnmet] = useState<string[]>([]);
  // A draft that only lacks a version becomes valid by the one that is typed here.
  const isBlocked = unmet.some((gate) => gate !== 'validity' || version !== null);
  const ownVersion = version?.replace(/-draft$/, '');
  return (
    <ConfirmButton
      label="Release"
      title={`Release ${labelOf(artifact)}?`}
      verb="Release for good"
      isBlocked={isBlocked}
      tone={artifact.review?.state === 'approved' ? 'primary' : undefined}
      onConfirm={async (entry) => {
        const { release } = await request(RELEASE, {
          ...addressOf(artifact),
          ifMatch: String(artifact.revision),
          version: entry('version'),
        });
        onDone(release.warnings);
      }}
    >
      <p>
        What is released never changes, and programs that ask for the latest may get it at once.
      </p>
      <Field label="Version">
        <input name="version" required defaultValue={ownVersion} />
      </Field>
      <GatesOfRelease subject={artifact} onUnmet={setUnmet} />
      <Dependents of={artifact} called="this draft" />
      {latest && latest.id !== artifact.id && (
        <Dependents of={latest} called={`${latest.version ?? 'the version'}, the latest so far`} />
      )}
    </ConfirmButton>
  );
}

export const RetireButton = ({ artifact, onDone }: Props) => (
  <ConfirmButton
    label="Retire"
    title={`Retire ${labelOf(artifact)} ${artifact.version ?? ''}?`}
    verb="Retire for good"
    tone="danger"
    onConfirm={async (entry) =>
      onDone(
        (await request(RETIRE, { ...addressOf(artifact), text: entry('reason') })).retire.warnings,
      )
    }
  >
    <p>It can still be read by its exact version, but can never be active again.</p>
    <Field label="Reason">
      <textarea name="reason" rows={2} />
    </Field>
    <Dependents of={artifact} called="this version" />
  </ConfirmButton>
);
