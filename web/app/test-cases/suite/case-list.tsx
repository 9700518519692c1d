import { useEffect, useRef } from 'react';
import { Link } from 'react-router';
import { arrowKeysAmong } from '../../ui/arrow-keys';
import { inWords } from '../../ui/format-text';
import { SearchBox } from '../../ui/forms/search-box';
import { useUrlState } from '../../ui/hooks/use-url-state';
import { Empty } from '../../ui/loading-states';
import { titleOfCase } from '../case-text';
import { OUTCOMES, type ListedCase, type Suite } from './suite-query';

const SIGNS: Record<string, string | undefined> = { passed: '✓', failed: '✕', errored: '!' };
const { compare } = new Intl.Collator('en', { numeric: true });

const titleOf = ({ name, case: { description } }: ListedCase) => titleOfCase({ name, description });
const rankOf = ({ outcome }: ListedCase) => OUTCOMES.findIndex((it) => it === outcome);

export function casesToList(cases: ListedCase[], outcome?: string, search = ''): ListedCase[] {
  const words = search.toLowerCase().split(/\s+/);
  return cases
    .filter((it) => (outcome ?? it.outcome) === it.outcome)
    .filter((it) => words.every((word) => `${it.name} ${titleOf(it)}`.toLowerCase().includes(word)))
    .sort((a, b) => rankOf(a) - rankOf(b) || compare(titleOf(a), titleOf(b)));
}

/** `scrollIntoView` would move the page too. */
function revealChosen(list: HTMLElement | null) {
  const row = list?.querySelector<HTMLElement>('[aria-current]');
  if (!list || !row) return;
  const top = row.offsetTop - list.scrollTop;
  if (top < 0 || top + row.offsetHeight > list.clientHeight)
    list.scrollTop = row.offsetTop - list.clientHeight / 4;
}

interface Props {
  suite: Suite;
  listed: ListedCase[];
  chosen: string | undefined;
}

export function CaseList({ suite, listed, chosen }: Props) {
  const { read, write, linkTo } = useUrlState();
  const list = useRef<HTMLUListElement>(null);
  const position = listed.findIndex(({ name }) => name === chosen);
  useEffect(() => revealChosen(list.current), [chosen, position]);
  return (
    <div className="card case-list">
      <div className="case-filters">
        <SearchBox label="Find a case" value={read('q') ?? ''} onChange={(q) => write({ q })} />
        <select
          aria-label="Outcome"
          value={read('outcome') ?? ''}
          onChange={({ target }) => write({ outcome: target.value, case: undefined })}
        >
          <option value="">All</option>
          {OUTCOMES.map((outcome) => (
            <option key={outcome} value={outcome}>
              {inWords(outcome)} ({suite[outcome]})
            </option>
          ))}
        </select>
      </div>
      {listed.length === 0 && <Empty title="No case matches" />}
      <ul ref={list} aria-label="Test cases" onKeyDown={arrowKeysAmong('a')}>
        {listed.map((it, index) => (
          <li key={it.name}>
            <Link
              to={linkTo({ case: it.name })}
              aria-current={index === position || undefined}
              tabIndex={index === Math.max(position, 0) ? 0 : -1}
            >
              <span className={`outcome ${it.outcome}`} role="img" aria-label={inWords(it.outcome)}>
                {SIGNS[it.outcome] ?? '–'}
              </span>
              <span>
                <span className="clamped">{titleOf(it)}</span>
                {titleOf(it) !== it.name && <small className="clipped">{it.name}</small>}
              </span>
            </Link>
          </li>
        ))}
      </ul>
    </div>
  );
}
