import { addressOf, FINDING } from '../api/artifact';
import { graphql } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import { GroupedFindings } from '../findings/grouped-findings';
import { Card } from '../ui/card';
import { counted } from '../ui/format-text';
import { Empty, Loaded } from '../ui/loading-states';
import type { TabProps } from './artifact-query';

const FINDINGS = graphql(
  `
    query Findings($fhir: FhirRelease, $type: String!, $id: ID!) {
      artifact(fhir: $fhir, type: $type, id: $id) {
        findings {
          ...FindingFields
        }
      }
    }
  `,
  [FINDING],
);

export function FindingsTab({ artifact }: TabProps) {
  return (
    <Loaded from={useGraphqlQuery(FINDINGS, addressOf(artifact))} label="Validating…">
      {(data) => {
        const findings = data.artifact?.findings ?? [];
        if (findings.length === 0)
          return <Empty title="No findings">Validation found nothing to report.</Empty>;
        return (
          <Card title={counted(findings.length, 'finding')} flush>
            <GroupedFindings findings={findings} />
          </Card>
        );
      }}
    </Loaded>
  );
}
