import type { ResultOf } from 'gql.tada';
import { Link } from 'react-router';
import { fhirReleaseIn, pageOf } from '../api/artifact';
import { graphql } from '../api/graphql';
import { pageOfChangeSet } from '../change-sets/address';
import { inWords } from '../ui/format-text';
import { Time } from '../ui/time';
import { LABELS, type TeamSettings } from './teams/team-query';

export const AUDIT_ENTRY = graphql(`
  fragment AuditEntryFields on AuditEntry {
    sequence
    at
    user
    action
    fhir
    type
    id
    url
    version
    detail
  }
`);

interface Props {
  entry: ResultOf<typeof AUDIT_ENTRY>;
}

function EntrySubject({ entry }: Props) {
  const { action, type, id, url } = entry;
  const fhir = fhirReleaseIn(entry.fhir);
  if (type === 'ChangeSet' && id) return <Link to={pageOfChangeSet(id)}>Change set {id}</Link>;
  if (type === 'Team') return <Link to="/admin/teams">Team {id}</Link>;
  if (action === 'add-signing-key') return <code>{id}</code>;
  // What has no url may be no artifact, and so have no page.
  if (!(fhir && type && id && url)) return type && `${type}/${id ?? ''}`;
  return (
    <Link to={pageOf({ fhir, resourceType: type, id })}>
      {type} {url.replace(/^.*\//, '')}
    </Link>
  );
}

/** A team's settings are recorded as JSON. */
function detailOf({ type, detail }: Props['entry']): string | null {
  if (type !== 'Team' || detail === null) return detail;
  const settings = JSON.parse(detail) as TeamSettings;
  return Object.entries(LABELS)
    .flatMap(([name, label]) => {
      const values = [settings[name as keyof TeamSettings] ?? []].flat();
      return values.length > 0 ? `${label}: ${values.join(', ')}` : [];
    })
    .join(' · ');
}

export function AuditEntry({ entry }: Props) {
  const { sequence, at, user, action, version } = entry;
  const isFlag = action === 'flag-approval';
  return (
    <tr className={isFlag ? 'flagged' : undefined}>
      <td className="muted">{sequence}</td>
      <td>
        <Time at={at} />
      </td>
      <td>{user}</td>
      <td>{isFlag ? <span className="badge warn">{inWords(action)}</span> : inWords(action)}</td>
      <td>
        <EntrySubject entry={entry} /> <span className="mono">{version}</span>
        <small className="block">{detailOf(entry)}</small>
      </td>
    </tr>
  );
}
