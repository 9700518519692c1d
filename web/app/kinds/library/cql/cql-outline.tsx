import { useState } from 'react';
import { Link } from 'react-router';
import { groupedBy } from '../../../../../src/fhir/grouping';
import type { TabProps } from '../../../artifact/artifact-query';
import { definitionPageOf } from '../../../code/cql-address';
import { Card } from '../../../ui/card';
import { Collapsible } from '../../../ui/collapsible';
import type { Declaration } from './cql-index';
import { boundDestinationOf, statusInWords } from './source-links';

const SECTIONS = {
  expression: 'Definitions',
  function: 'Functions',
  parameter: 'Parameters',
  include: 'Includes',
  valueset: 'Value sets',
  codesystem: 'Code systems',
  code: 'Codes',
  concept: 'Concepts',
};

interface Props extends TabProps {
  declarations: Declaration[];
  selected: string | undefined;
}

function Entries({ artifact, declarations, selected }: Props) {
  return (
    <ul className="type-list">
      {[...groupedBy(declarations, ({ name }) => name)].map(([name, [first, ...overloads]]) => {
        const included = first?.kind === 'include' ? boundDestinationOf(first) : undefined;
        const remark =
          overloads.length > 0
            ? `${overloads.length + 1} overloads`
            : included
              ? first?.artifact?.version
              : first && statusInWords(first);
        return (
          <li key={name}>
            <Link
              to={included?.page ?? definitionPageOf(artifact, { name })}
              aria-current={name === selected}
            >
              {name} <small>{remark}</small>
            </Link>
          </li>
        );
      })}
    </ul>
  );
}

export function CqlOutline({ declarations, ...rest }: Props) {
  const [query, setQuery] = useState('');
  const wanted = query.trim().toLowerCase();
  const byKind = groupedBy(
    declarations.filter(({ name }) => name.toLowerCase().includes(wanted)),
    ({ kind }) => kind,
  );
  if (declarations.length === 0) return null;
  return (
    <Card title="Outline" flush>
      <div className="outline-filter">
        <input
          type="search"
          aria-label="Filter the outline"
          placeholder="Find a name"
          value={query}
          onChange={({ target }) => setQuery(target.value)}
        />
      </div>
      <nav className="outline" aria-label="Outline">
        {Object.entries(SECTIONS).map(([kind, title]) => {
          const members = byKind.get(kind);
          const isMain = kind === 'expression' || kind === 'function';
          return (
            members && (
              <Collapsible
                isLazy
                key={`${kind} ${String(wanted === '')}`}
                title={`${title} (${new Set(members.map(({ name }) => name)).size})`}
                isOpen={isMain || wanted !== ''}
              >
                <Entries declarations={members} {...rest} />
              </Collapsible>
            )
          );
        })}
        {byKind.size === 0 && <p className="muted notes">No name matches.</p>}
      </nav>
    </Card>
  );
}
