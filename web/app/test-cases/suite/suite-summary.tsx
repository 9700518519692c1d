import { counted } from '../../ui/format-text';
import { AcceptButton } from './accept-button';
import { AddCaseLink } from './no-cases';
import type { Suite, SuiteAddress } from './suite-query';

interface Props {
  address: SuiteAddress;
  suite: Suite;
  mayEdit: boolean;
}

export function SuiteSummary({ address, suite, mayEdit }: Props) {
  const { cases, passed, failed, errored, unchecked, coverage, libraries, digest } = suite;
  // Shared libraries have much that one Measure never needs, which lowers the whole figure.
  const own = libraries.length > 1 ? libraries[0]?.coverage.percent : undefined;
  return (
    <section className="card card-body row spread" aria-label="Summary of the test cases">
      <ul className="suite-counts">
        <li className={passed === cases.length ? 'all-clear' : undefined}>
          <strong>{passed}</strong> of {counted(cases.length, 'case')} passed
        </li>
        {failed > 0 && (
          <li className="danger">
            <strong>{failed}</strong> failed
          </li>
        )}
        {errored > 0 && (
          <li className="errored">
            <strong>{errored}</strong> errored
          </li>
        )}
        {unchecked > 0 && (
          <li>
            <strong>{unchecked}</strong> with nothing expected
          </li>
        )}
        {coverage.percent !== null && (
          <li>
            <strong>{coverage.percent}%</strong> coverage{' '}
            <small>
              {coverage.covered.toLocaleString('en')} of {counted(coverage.total, 'clause')}
              {typeof own === 'number' && `, and ${own}% of the main library`}
            </small>
          </li>
        )}
      </ul>
      {mayEdit && (
        <div className="row">
          {failed > 0 && (
            <AcceptButton
              label="Accept all failing results"
              address={address}
              digest={digest}
              cases={cases.filter(({ outcome }) => outcome === 'failed')}
            />
          )}
          <AddCaseLink className="button" />
        </div>
      )}
    </section>
  );
}
