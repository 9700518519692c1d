import type { ResultOf } from 'gql.tada';
import { graphql } from '../../api/graphql';
import { saveFile } from '../../api/http';
import { Badge } from '../../ui/badge';
import { Card } from '../../ui/card';
import { counted } from '../../ui/format-text';

const SECTION = graphql(`
  fragment Section on TestRunSection {
    name
    result
    seconds
    actions {
      kind
      description
      message
      result
    }
  }
`);
export const TEST_RUN = graphql(
  `
    fragment Outcome on TestRun {
      result
      report
      setup {
        ...Section
      }
      tests {
        ...Section
      }
      teardown {
        ...Section
      }
    }
  `,
  [SECTION],
);

const Section = ({ section }: { section: ResultOf<typeof SECTION> }) => (
  <Card
    title={section.name}
    actions={
      <>
        <small>{section.seconds.toFixed(2)} s</small>
        <Badge of={section.result} />
      </>
    }
    flush
  >
    <ul className="rows">
      {section.actions.map(({ kind, description, message, result }, index) => (
        <li key={index} className="finding">
          <Badge of={result} />
          <div>
            <p>{description ?? (kind === 'assert' ? 'Assertion' : 'Request')}</p>
            <small>{message}</small>
          </div>
        </li>
      ))}
    </ul>
  </Card>
);

export function TestResults({ run }: { run: ResultOf<typeof TEST_RUN> }) {
  const passed = run.tests.filter(({ result }) => result === 'pass').length;
  const tone = { pass: 'good', fail: 'bad' }[run.result] ?? 'warn';
  return (
    <>
      <div className={`notice row spread ${tone}`}>
        <strong role="status">
          {passed} of {counted(run.tests.length, 'test')} passed
          {run.result === 'pending' && ', and something was skipped'}.
        </strong>
        <button
          onClick={() =>
            saveFile(new Blob([JSON.stringify(run.report, null, 2)]), 'TestReport.json')
          }
        >
          Download the TestReport
        </button>
      </div>
      {[run.setup, ...run.tests, run.teardown].map(
        (section, index) => section.actions.length > 0 && <Section key={index} section={section} />,
      )}
    </>
  );
}
