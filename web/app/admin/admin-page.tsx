import { Navigate, NavLink, useParams } from 'react-router';
import { PageHeading } from '../ui/title';
import { AuditLog } from './audit-log';
import { SigningKeys } from './signing-keys';
import { Teams } from './teams/teams';
import { Tokens } from './tokens';
import { Webhooks } from './webhooks';

const TABS = [
  { path: 'tokens', label: 'Tokens', View: Tokens },
  { path: 'teams', label: 'Teams', View: Teams },
  { path: 'keys', label: 'Signing keys', View: SigningKeys },
  { path: 'webhooks', label: 'Webhooks', View: Webhooks },
  { path: 'audit', label: 'Audit log', View: AuditLog },
];

export default function AdminPage() {
  const { tab } = useParams();
  const current = TABS.find(({ path }) => path === tab);
  if (current === undefined) return <Navigate to="/admin/tokens" replace />;
  return (
    <>
      <PageHeading title="Admin" />
      <nav className="tabs few" aria-label="Admin">
        {TABS.map(({ path, label }) => (
          <NavLink key={path} to={`/admin/${path}`}>
            {label}
          </NavLink>
        ))}
      </nav>
      <current.View />
    </>
  );
}
