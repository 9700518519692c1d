import { graphql } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import { Spinner } from '../ui/loading-states';

const PROGRESS = graphql(`
  query TestProgress {
    testProgress {
      done
      total
    }
  }
`);

/** A first run on a real guide takes many seconds. The count is of all that the server is running. */
export function RunProgress() {
  const { done = 0, total = 0 } =
    useGraphqlQuery(PROGRESS, {}, { pollMs: 700 }).data?.testProgress ?? {};
  return (
    <div className="run-progress">
      <Spinner label="Running the test cases…" />
      {total > 0 && (
        <>
          <progress aria-label="Test cases that have run" value={done} max={total} />
          <small>
            {done.toLocaleString('en')} of {total.toLocaleString('en')} runs on this server
          </small>
        </>
      )}
    </div>
  );
}
