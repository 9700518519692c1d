import type { Finding } from '../api/artifact';
import { Badge } from '../ui/badge';
import { Collapsible } from '../ui/collapsible';
import { counted } from '../ui/format-text';
import { useShowAll } from '../ui/hooks/use-show-all';
import { findingGroups, type FindingGroup } from './finding-groups';

function Members({ group: { members, isOneMessage } }: { group: FindingGroup<Finding> }) {
  const { shown, more } = useShowAll(members, 10);
  return (
    <div className="stack tight">
      <ul className="remarks">
        {shown.map(({ message, path }, index) => (
          <li key={index}>
            {!isOneMessage && <p>{message}</p>}
            <small className="mono">{path}</small>
          </li>
        ))}
      </ul>
      {more}
    </div>
  );
}

function Group({ group }: { group: FindingGroup<Finding> }) {
  const { severity, title, members } = group;
  const { path, rule } = members[0] ?? {};
  const isSingle = members.length === 1;
  return (
    <li className="finding">
      <Badge of={severity} />
      <div>
        <p>{title}</p>
        <small className="mono">{[isSingle && path, rule].filter(Boolean).join(' · ')}</small>
        {!isSingle && (
          <Collapsible
            isLazy
            title={counted(members.length, 'place')}
            isOpen={severity === 'error'}
          >
            <Members group={group} />
          </Collapsible>
        )}
      </div>
    </li>
  );
}

/** One row for each rule. The places of an error are listed, and the others are folded. */
export function GroupedFindings({ findings }: { findings: readonly Finding[] }) {
  const { shown, more } = useShowAll(findingGroups(findings), 50);
  return (
    <>
      <ul className="rows">
        {shown.map((group) => (
          <Group
            key={`${group.severity} ${group.members[0]?.rule ?? ''} ${group.title}`}
            group={group}
          />
        ))}
      </ul>
      {more}
    </>
  );
}
