import { Link } from 'react-router';
import { useServerQuery } from '../../api/queries';
import { Badge } from '../../ui/badge';
import { DescriptionList } from '../../ui/description-list';
import { ToggleGroup } from '../../ui/forms/toggle-group';
import { useUrlState } from '../../ui/hooks/use-url-state';
import { Empty, Loaded } from '../../ui/loading-states';
import { Markdown } from '../../ui/markdown';
import { Warnings } from '../../ui/warnings';
import { CoveredCql } from '../coverage/covered-cql';
import { RemoveCaseButton } from '../editor/remove-button';
import { AcceptButton } from '../suite/accept-button';
import type { Suite, SuiteAddress } from '../suite/suite-query';
import { Timeline } from '../timeline/timeline';
import { inputsInWords, measurementPeriodOf } from './case-inputs';
import { loadCase, type CaseResult } from './case-query';
import { CaseResults } from './case-results';

const VIEWS = [
  ['data', 'Patient data'],
  ['cql', 'CQL and coverage'],
] as const;

interface Props {
  address: SuiteAddress;
  suite: Suite;
  mayEdit: boolean;
}

function CaseCard({ address, mayEdit, result }: Omit<Props, 'suite'> & { result: CaseResult }) {
  const { linkTo, write } = useUrlState();
  const { name, outcome, error, warnings } = result;
  const { description } = result.case;
  return (
    <section className="card" aria-label="The chosen case">
      <header>
        <div className="row case-name">
          <Badge of={outcome} />
          <h2 className="mono">{name}</h2>
        </div>
        {mayEdit && (
          <div className="row">
            <Link className="button" to={linkTo({ case: name, edit: 'case' })}>
              Edit the case
            </Link>
            <RemoveCaseButton result={result} onRemoved={() => write({ case: undefined })} />
          </div>
        )}
      </header>
      <div className="card-body stack">
        {description && (
          <div className="case-description">
            <Markdown text={description} />
          </div>
        )}
        <DescriptionList of={inputsInWords(result)} />
        {error && (
          <p className="notice bad">
            <strong className="block">It could not be computed</strong>
            {error}
          </p>
        )}
        <Warnings warnings={warnings} />
        {outcome === 'unchecked' && (
          <p className="muted">
            It expects nothing, so it cannot fail. It still counts for impact.
          </p>
        )}
        <CaseResults result={result} isMeasure={address.type === 'Measure'} />
        {mayEdit && (outcome === 'failed' || outcome === 'unchecked') && (
          <div className="row accept">
            <AcceptButton
              label="Accept these results as expected"
              address={address}
              digest={result.suiteDigest}
              cases={[result]}
              // It moves down the list once it passes, and would no longer be the default.
              onAccepted={() => write({ case: name })}
            />
          </div>
        )}
      </div>
    </section>
  );
}

export function CaseView({ name, suite, ...props }: Props & { name: string }) {
  const { address } = props;
  const { read, write } = useUrlState();
  const view = read('view') === 'cql' ? 'cql' : 'data';
  const loaded = useServerQuery(['test-case', address, name], () => loadCase(address, name), {
    keepPrevious: true,
  });
  return (
    <div className="stack" aria-busy={loaded.isBusy}>
      <Loaded from={loaded}>
        {(result) =>
          result === null ? (
            <Empty title="There is no such case">It may have been removed.</Empty>
          ) : (
            <>
              <CaseCard key={result.name} {...props} result={result} />
              <ToggleGroup
                label="What to show of the case"
                options={VIEWS}
                value={view}
                onChange={(chosen) => write({ view: chosen === 'cql' ? chosen : undefined })}
              />
              {view === 'cql' ? (
                <CoveredCql address={address} name={result.name} libraries={suite.libraries} />
              ) : (
                <Timeline
                  key={result.name}
                  data={result.case.content.data}
                  period={measurementPeriodOf(result)}
                  evaluatedAt={result.case.content.evaluatedAt}
                />
              )}
            </>
          )
        }
      </Loaded>
    </div>
  );
}
