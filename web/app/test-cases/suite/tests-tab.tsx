import { lazy, Suspense } from 'react';
import { Link } from 'react-router';
import { addressOf, isReleased } from '../../api/artifact';
import { useGraphqlQuery } from '../../api/queries';
import type { TabProps } from '../../artifact/artifact-query';
import { useViewer } from '../../shell/viewer';
import { useUrlState } from '../../ui/hooks/use-url-state';
import { Empty, Loaded, Spinner } from '../../ui/loading-states';
import { CaseView } from '../case/case-view';
import { RunProgress } from '../run-progress';
import { CaseList, casesToList } from './case-list';
import { NoCases } from './no-cases';
import { SUITE, type Suite, type SuiteAddress } from './suite-query';
import { SuiteSummary } from './suite-summary';
import '../test-cases.css';
import './suite.css';

const CaseEditor = lazy(() => import('../editor/case-editor'));

function ReleaseNote({ isLocked }: { isLocked: boolean }) {
  const { read, linkTo } = useUrlState();
  return isLocked ? (
    <p className="notice info">
      These cases and results were locked with this release.{' '}
      <Link to={linkTo({ cases: 'current' })}>Run the present cases on it</Link>
    </p>
  ) : (
    <p className="notice info">
      These are the present cases of this url, run on this release.{' '}
      {read('cases') && (
        <Link to={linkTo({ cases: undefined, edit: undefined })}>Show what it has locked</Link>
      )}
    </p>
  );
}

function SuiteView({
  artifact,
  address,
  suite,
}: TabProps & { address: SuiteAddress; suite: Suite }) {
  const { read } = useUrlState();
  const mayEdit = useViewer().may('edit') && !suite.locked;
  const listed = casesToList(suite.cases, read('outcome'), read('q'));
  const chosen = read('case') ?? listed[0]?.name;
  const editing = mayEdit ? read('edit') : undefined;
  if (editing)
    return (
      <Suspense fallback={<Spinner />}>
        <CaseEditor
          artifact={artifact}
          address={address}
          isNew={editing === 'new'}
          name={chosen ?? suite.cases[0]?.name}
        />
      </Suspense>
    );
  if (suite.cases.length === 0) return <NoCases artifact={artifact} mayEdit={mayEdit} />;
  return (
    <>
      {isReleased(artifact) && <ReleaseNote isLocked={suite.locked} />}
      <SuiteSummary address={address} suite={suite} mayEdit={mayEdit} />
      <div className="with-list">
        <CaseList suite={suite} listed={listed} chosen={chosen} />
        {chosen === undefined ? (
          <Empty title="No case is chosen" />
        ) : (
          <CaseView address={address} name={chosen} suite={suite} mayEdit={mayEdit} />
        )}
      </div>
    </>
  );
}

export default function TestsTab({ artifact }: TabProps) {
  const address = { ...addressOf(artifact), current: useUrlState().read('cases') === 'current' };
  return (
    <Loaded from={useGraphqlQuery(SUITE, address)} pending={<RunProgress />}>
      {({ artifact: found }) =>
        found?.testSuite ? (
          <SuiteView artifact={artifact} address={address} suite={found.testSuite} />
        ) : (
          <Empty title="Its test cases are not available" />
        )
      }
    </Loaded>
  );
}
