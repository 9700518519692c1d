import { useNavigate } from 'react-router';
import { addressOf, ARTIFACT_SUMMARY, labelOf, pageOf } from '../api/artifact';
import { graphql, request } from '../api/graphql';
import type { TabProps } from '../artifact/artifact-query';
import { ConfirmButton } from '../ui/forms/confirm-button';
import { Field } from '../ui/forms/form';

const CLONE = graphql(
  `
    mutation Clone($fhir: FhirRelease, $type: String!, $id: ID!, $url: String, $version: String!) {
      clone(fhir: $fhir, type: $type, id: $id, url: $url, version: $version) {
        ...ArtifactSummary
      }
    }
  `,
  [ARTIFACT_SUMMARY],
);

/** How someone outside a team builds on its artifact. */
export function CloneButton({ artifact }: TabProps) {
  const navigate = useNavigate();
  return (
    <ConfirmButton
      label="Copy to your own url"
      title={`Copy ${labelOf(artifact)}`}
      verb="Create the draft"
      onConfirm={async (entry) => {
        const { clone } = await request(CLONE, {
          ...addressOf(artifact),
          url: entry('url'),
          version: entry('version') ?? '',
        });
        await navigate(pageOf(clone, 'edit'));
      }}
    >
      <p>The copy is a new draft that you can edit. This artifact stays as it is.</p>
      <Field label="Url" hint="Under a prefix of one of your teams, or of no team.">
        <input
          name="url"
          required
          placeholder={`http://example.org/fhir/${artifact.resourceType}/${artifact.name ?? 'Name'}`}
        />
      </Field>
      <Field label="Version">
        <input name="version" required defaultValue="1.0.0-draft" />
      </Field>
    </ConfirmButton>
  );
}
