import { Link } from 'react-router';
import type { ArtifactSummary } from '../../api/artifact';
import { useUrlState } from '../../ui/hooks/use-url-state';

export function AddCaseLink({ className }: { className: string }) {
  return (
    <Link className={className} to={useUrlState().linkTo({ edit: 'new' })}>
      Add a case
    </Link>
  );
}

export const NoCases = ({
  artifact: { resourceType, name, id },
  mayEdit,
}: {
  artifact: ArtifactSummary;
  mayEdit: boolean;
}) => (
  <div className="empty">
    <p>
      <strong>This {resourceType} has no test cases</strong>
    </p>
    <p>
      A case is one invented patient, and the results that you expect. Cases must pass before a
      release, and show a reviewer which patients a change affects.
    </p>
    <p>
      <code>canonry push</code> reads them from{' '}
      <code>
        input/tests/{resourceType.toLowerCase()}/{name ?? id}/
      </code>
      , with a folder for each.
    </p>
    {mayEdit && (
      <p>
        <AddCaseLink className="button primary" />
      </p>
    )}
  </div>
);
