import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { labelOf, pageOf, type ArtifactSummary } from '../api/artifact';
import { Badge } from './badge';

interface Props {
  artifact: ArtifactSummary;
  tab?: string;
  state?: string;
  /** In place of its plain title. */
  label?: ReactNode;
  /** Right below the title. */
  summary?: ReactNode;
  detail?: ReactNode;
  /** Before its version. */
  badges?: ReactNode;
  children?: ReactNode;
}

export const ArtifactRow = ({
  artifact,
  tab,
  state = artifact.status,
  label = labelOf(artifact),
  summary,
  detail,
  badges,
  children,
}: Props) => (
  <li className="artifact-row">
    <div>
      <Link to={pageOf(artifact, tab)}>{label}</Link>
      {summary}
      <p className="muted">
        {artifact.resourceType} · {artifact.fhir}
        {detail && <> · {detail}</>}
      </p>
      {children}
    </div>
    <div className="row">
      {badges}
      <span className="mono">{artifact.version}</span>
      <Badge of={state} />
    </div>
  </li>
);
