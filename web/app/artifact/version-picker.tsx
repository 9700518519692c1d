import { useEffect, useRef } from 'react';
import { Link } from 'react-router';
import { isReleased, pageOf } from '../api/artifact';
import { Badge } from '../ui/badge';
import type { TabProps } from './artifact-query';

const ORDERED_BY: Record<string, string | undefined> = {
  semver: 'by version number',
  natural: 'by the numbers and words in the version',
  integer: 'by version number',
  date: 'by the date in the version',
  alpha: 'in reverse alphabetical order',
};

export function VersionPicker({ artifact, tab }: TabProps & { tab: string }) {
  const { versions, latest, versionOrder } = artifact;
  const noun = latest && isReleased(latest) ? 'release' : 'version';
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
          {versionOrder && versions.length > 1 && (
            <small className="block card-body ruled">
              Newest first, {ORDERED_BY[versionOrder.algorithm] ?? "by the artifact's own rule"}.
            </small>
          )}
          {versionOrder?.warnings.map((warning) => (
            <p key={warning} className="notice warn">
              {warning}
            </p>
          ))}
        </div>
      </details>
      {latest && (
        <span className="muted">
          {latest.id === artifact.id ? (
            `This is the latest ${noun}`
          ) : (
            <>
              The latest {noun} is{' '}
              <Link to={pageOf(latest)}>{latest.version ?? 'unversioned'}</Link>
            </>
          )}
        </span>
      )}
    </>
  );
}
