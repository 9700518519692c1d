import { restPathOf } from '../api/artifact';
import { useViewer } from '../shell/viewer';
import { Card } from '../ui/card';
import { Copyable } from '../ui/copyable';
import type { Artifact, TabProps } from './artifact-query';

/** A shell takes all between single quotes as it is, so an author's url cannot become a command. */
const shellQuoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

function curlFor(artifact: Artifact, isSignedIn: boolean): string {
  const { canonical, fhir } = artifact;
  const curl = `curl -s${isSignedIn ? ' -H "Authorization: Bearer $CANONRY_TOKEN"' : ''}`;
  if (canonical === null) return `${curl} ${shellQuoted(location.origin + restPathOf(artifact))}`;
  const endpoint = `${location.origin}/fhir/${fhir.toLowerCase()}/$resolve`;
  return `${curl} -G ${shellQuoted(endpoint)} \\\n  --data-urlencode ${shellQuoted(`canonical=${canonical}`)}`;
}

function queryFor({ canonical, fhir, resourceType, id }: Artifact): string {
  const field =
    canonical === null
      ? `artifact(type: "${resourceType}", id: "${id}", fhir: ${fhir})`
      : `resolve(canonical: ${JSON.stringify(canonical)}, fhir: ${fhir})`;
  return `{\n  ${field} {\n    version status resource\n  }\n}`;
}

export function ApiExamples({ artifact }: TabProps) {
  const { user } = useViewer();
  return (
    <Card title="Use it from a program">
      {artifact.canonical && <Copyable label="Canonical" text={artifact.canonical} />}
      <Copyable label="curl" text={curlFor(artifact, user !== null)} />
      <Copyable label="GraphQL" text={queryFor(artifact)} />
    </Card>
  );
}
