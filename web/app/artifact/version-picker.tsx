import { useEffect, useRef } from 'react';
import { Link } from 'react-router';
import { pageOf } from '../api/artifact';
import { Badge } from '../ui/badge';
import type { TabProps } from './artifact-query';

export function VersionPicker({ artifact, tab }: TabProps & { tab: string }) {
  const { versions, latest, versionOrder } = artifact;
  const menu = useRef<HTMLDetailsElement>(null);
  const close = () => menu.current?.removeAttribute('open');
  useEffect(() => {
    const closeFromOutside = ({ target }: Event) => {
      if (!menu.current?.contains(target as Node)) close();
    };
    document.addEventListener('pointerdown', closeFromOutside);
    return () => document.removeEventListener('pointerdown', closeFromOutside);
  }, []);
  return (
    <>
      <details ref={menu} className="menu" onKeyDown={({ key }) => key === 'Escape' && close()}>
        <summary className="button">
          {artifact.version ? `Version ${artifact.version}` : 'No version'}
        </summary>
        <div className="card">
          <ul className="rows" aria-label="Versions">
            {versions.map((version) => (
              <li key={version.id} className="row spread">
                <Link
                  className="mono"
                  to={pageOf(version, tab)}
                  onClick={close}
                  aria-current={version.id === artifact.id ? 'page' : undefined}
                >
                  {version.version ?? 'No version'}
                </Link>
                <span className="row">
                  {version.id === latest?.id && <Badge of="latest" />}
                  <Badge of={version.status} />
                </span>
              </li>
            ))}
          </ul>
          {versionOrder?.warnings.map((warning) => (
            <p key={warning} className="notice warn">
              {warning}
            </p>
          ))}
        </div>
      </details>
      {latest && versionOrder && (
        <span className="muted">
          {latest.id === artifact.id ? (
            'This is the latest'
          ) : (
            <>
              The latest is <Link to={pageOf(latest)}>{latest.version ?? 'unversioned'}</Link>
            </>
          )}
          , by {versionOrder.algorithm} order ({versionOrder.source})
        </span>
      )}
    </>
  );
}
