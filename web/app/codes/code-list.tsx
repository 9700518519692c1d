import { useDeferredValue, useMemo, type ReactNode } from 'react';
import { Link } from 'react-router';
import { labelOf, pageOf } from '../api/artifact';
import { useBindings } from '../elements/bindings';
import { nameOfSystem } from '../elements/code-systems';
import { Badge } from '../ui/badge';
import { Card } from '../ui/card';
import { counted } from '../ui/format-text';
import { SearchBox } from '../ui/forms/search-box';
import { useShowAll } from '../ui/hooks/use-show-all';
import { useUrlState } from '../ui/hooks/use-url-state';
import { Empty } from '../ui/loading-states';
import { countOf, filterFor, type Code, type CodeGroup } from './code-groups';
import { useCodePage } from './use-code-page';
import './codes.css';

const DEEPEST_INDENT = 6;

/** A code system by its name, and as a link if it is stored here. */
export function SystemName({ system, version }: Pick<CodeGroup, 'system' | 'version'>) {
  const { targets } = useBindings();
  if (system === undefined) return 'No code system';
  const { artifact } = targets.get(`${system}|${version ?? ''}`) ?? targets.get(system) ?? {};
  const name = nameOfSystem(system) ?? (artifact ? labelOf(artifact) : system);
  return (
    <>
      {artifact ? <Link to={pageOf(artifact)}>{name}</Link> : <span title={system}>{name}</span>}
      {version && <small> version {version.replace(/^.*\/version\//, '')}</small>}
    </>
  );
}

function CodeRow({ of, isFiltered }: { of: Code; isFiltered: boolean }) {
  const { code, display, note, marks, depth, parent } = of;
  const indent = isFiltered ? 0 : Math.min(depth, DEEPEST_INDENT);
  return (
    <tr>
      <th scope="row" style={{ paddingLeft: 16 + 14 * indent }}>
        <code>{code}</code>
      </th>
      <td>
        {display}{' '}
        {marks.map((mark) => (
          <Badge key={mark} of={mark} />
        ))}
        {note && note !== display && <small className="block">{note}</small>}
        {isFiltered && parent && (
          <small className="block">Under {parent.display || parent.code}</small>
        )}
      </td>
    </tr>
  );
}

interface GroupProps {
  group: CodeGroup;
  firstPage: number;
  isFiltered: boolean;
  hasHeading: boolean;
}

function Group({ group, firstPage, isFiltered, hasHeading }: GroupProps) {
  const { shown, more } = useCodePage(group.codes, firstPage);
  return (
    <>
      {hasHeading && (
        <h3 className={group.isExcluded ? 'band row spread excluded' : 'band row spread'}>
          <span>
            {group.isExcluded && 'Excluded from '}
            <SystemName system={group.system} version={group.version} />
          </span>
          <small>{counted(group.codes.length, 'code')}</small>
        </h3>
      )}
      <table className="codes">
        <thead className="unseen">
          <tr>
            <th scope="col">Code</th>
            <th scope="col">Meaning</th>
          </tr>
        </thead>
        <tbody>
          {shown.map((code, index) => (
            <CodeRow key={index} of={code} isFiltered={isFiltered} />
          ))}
        </tbody>
      </table>
      {more}
    </>
  );
}

interface Props {
  /** It must keep its identity between renders, or the filter is prepared again. */
  groups: CodeGroup[];
  /** False where all are of the page's own code system. */
  hasHeadings?: boolean;
  actions?: ReactNode;
  /** Says what the list is, and what it leaves out. */
  note?: ReactNode;
}

/** Codes by system, with a filter. Only a page of each system is rendered, however many there are. */
export function CodeList({ groups, hasHeadings = true, actions, note }: Props) {
  const { read, write } = useUrlState();
  const typed = read('filter') ?? '';
  const query = useDeferredValue(typed).trim();
  const filter = useMemo(() => filterFor(groups), [groups]);
  const matching = useMemo(() => filter(query), [filter, query]);
  const { shown, more } = useShowAll(matching, 20);
  const excluded = countOf(groups.filter(({ isExcluded }) => isExcluded));
  const total = countOf(groups);
  const summary = query
    ? `${countOf(matching).toLocaleString('en')} of ${counted(total, 'code')}`
    : [
        total > excluded && counted(total - excluded, 'code'),
        excluded > 0 && counted(excluded, 'excluded code'),
      ]
        .filter(Boolean)
        .join(' and ');
  return (
    <Card title="Codes" actions={actions} flush>
      <div className="card-body stack tight code-filter">
        <SearchBox
          label="Filter the codes"
          value={typed}
          onChange={(filter) => write({ filter })}
        />
        <p className="muted notes">
          <span role="status">{summary}</span>. {note}
        </p>
      </div>
      {shown.map((group, index) => (
        <Group
          key={`${query} ${index}`}
          group={group}
          firstPage={matching.length > 1 ? 20 : 50}
          isFiltered={query !== ''}
          hasHeading={hasHeadings}
        />
      ))}
      {more}
      {matching.length === 0 && <Empty title="No code matches" />}
    </Card>
  );
}
