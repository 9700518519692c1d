import { Link } from 'react-router';
import { pageOf } from '../../api/artifact';
import { useGraphqlQuery } from '../../api/queries';
import type { TabProps } from '../../artifact/artifact-query';
import { Card } from '../../ui/card';
import { DescriptionList } from '../../ui/description-list';
import { FindingList } from '../../ui/finding-list';
import { Loaded } from '../../ui/loading-states';
import { Markdown } from '../../ui/markdown';
import { CertaintyTable } from './certainty-table';
import { conceptInWords, EVIDENCE, type Summary } from './evidence-query';
import { ForestPlots } from './forest-plot';
import './evidence.css';

function Variable({
  variable: { description, observed, intended },
}: {
  variable: Summary['variables'][number];
}) {
  const link = observed ?? intended;
  const name =
    link?.resolved?.title ??
    link?.display ??
    description ??
    link?.resolved?.description ??
    link?.reference;
  const stored = link?.resolved?.stored;
  return (
    <p>
      {stored ? <Link to={pageOf(stored)}>{name}</Link> : (name ?? 'Not described')}
      {link?.reference && !link.resolved && <small> (not stored here)</small>}
      {description && description !== name && <small className="block">{description}</small>}
      {observed && intended?.display && intended.display !== name && (
        <small className="block">Intended: {intended.display}</small>
      )}
    </p>
  );
}

function StudyQuestion({ summary }: { summary: Summary }) {
  function variablesOf(role: string) {
    const variables = summary.variables.filter((variable) => variable.role === role);
    return (
      variables.length > 0 &&
      variables.map((variable, index) => <Variable key={index} variable={variable} />)
    );
  }
  return (
    <Card title="What was studied">
      <DescriptionList
        of={{
          Population: variablesOf('population'),
          Exposure: variablesOf('exposure'),
          Comparator: variablesOf('comparator'),
          Outcome: variablesOf('outcome'),
          'Other variables': variablesOf('other'),
          'Study design': summary.studyDesigns.map(conceptInWords).join(', '),
          Synthesis: conceptInWords(summary.synthesisType),
          Assertion: summary.assertion && <Markdown text={summary.assertion} />,
        }}
      />
      {summary.statistics.length === 0 && (
        <p className="muted">This Evidence states no statistics.</p>
      )}
    </Card>
  );
}

export default function EvidencePanel({ artifact: { fhir, id } }: TabProps) {
  return (
    <Loaded from={useGraphqlQuery(EVIDENCE, { fhir, id })}>
      {({ artifact }) => {
        if (artifact?.__typename !== 'Evidence') return null;
        const { summary } = artifact;
        return (
          <>
            <StudyQuestion summary={summary} />
            {summary.flags.length > 0 && (
              <Card title="Numbers that do not agree" flush>
                <FindingList findings={summary.flags} />
              </Card>
            )}
            <ForestPlots statistics={summary.statistics} />
            {summary.certainty.length > 0 && <CertaintyTable certainty={summary.certainty} />}
          </>
        );
      }}
    </Loaded>
  );
}
