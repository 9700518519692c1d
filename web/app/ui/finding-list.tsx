import type { Finding } from '../api/artifact';
import { Badge } from './badge';
import { useShowAll } from './hooks/use-show-all';

export function FindingList({ findings }: { findings: readonly Finding[] }) {
  const { shown, more } = useShowAll(findings, 50);
  return (
    <>
      <ul className="rows">
        {shown.map(({ severity, message, path, rule }, index) => (
          <li key={index} className="finding">
            <Badge of={severity} />
            <div>
              <p>{message}</p>
              <small className="mono">{[path, rule].filter(Boolean).join(' · ')}</small>
            </div>
          </li>
        ))}
      </ul>
      {more}
    </>
  );
}
