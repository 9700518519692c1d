import { Link } from 'react-router';
import { Collapsible } from '../../ui/collapsible';
import { counted, inWords } from '../../ui/format-text';
import { useShowAll } from '../../ui/hooks/use-show-all';
import { useUrlState } from '../../ui/hooks/use-url-state';
import { Table } from '../../ui/table';
import type { CaseResult } from './case-query';
import { resultSections, sectionTitleOf, type ResultSection } from './result-rows';

const ROWS_AT_FIRST = 12;
/** With more groups than this, those in which nothing differs are folded. */
const MOST_OPEN_GROUPS = 2;

const hasDifference = ({ rows }: ResultSection) => rows.some(({ differs }) => differs);

function ResultTable({ section, isMeasure }: { section: ResultSection; isMeasure: boolean }) {
  // A population has its place. Of a Library's many definitions, those that are checked lead.
  const rows = isMeasure
    ? section.rows
    : section.rows.toSorted(
        (a, b) =>
          Number(!a.differs) - Number(!b.differs) ||
          Number(a.expected === undefined) - Number(b.expected === undefined),
      );
  const { shown, more } = useShowAll(rows, ROWS_AT_FIRST);
  return (
    <div className="result-table">
      <Table
        label={`Results ${section.title}`.trim()}
        columns={[section.title || (isMeasure ? 'Population' : 'Definition'), 'Expected', 'Actual']}
      >
        {shown.map(({ what, expected, actual = '–', differs }) => (
          <tr key={what} className={differs ? 'differs' : undefined}>
            <th scope="row">{isMeasure ? inWords(what) : what}</th>
            <td>{expected ?? <small>not set</small>}</td>
            <td>
              {actual} {differs && <span className="badge bad">Differs</span>}
            </td>
          </tr>
        ))}
      </Table>
      {more}
    </div>
  );
}

function DefinitionsBehind({ of: { definitions } }: { of: CaseResult['differences'][number] }) {
  const { linkTo } = useUrlState();
  const { shown, more } = useShowAll(definitions, 6);
  return (
    <>
      <dl className="definitions">
        {shown.map(({ library, libraryName, name, line, value }) => (
          <div key={`${library} ${name}`}>
            <dt>
              <Link to={`${linkTo({ view: 'cql', library })}#L${line}`}>{name}</Link>{' '}
              {library !== definitions[0]?.library && <small>in {libraryName}</small>}
            </dt>
            <dd className="mono">{value}</dd>
          </div>
        ))}
      </dl>
      {more}
    </>
  );
}

export function CaseResults({ result, isMeasure }: { result: CaseResult; isMeasure: boolean }) {
  const sections = resultSections(result);
  const groups = sections.filter(({ isStratum }) => !isStratum);
  const isOpen = (section: ResultSection) =>
    hasDifference(section) ||
    (!section.isStratum &&
      (groups.length <= MOST_OPEN_GROUPS ||
        (result.outcome !== 'failed' && groups.indexOf(section) < MOST_OPEN_GROUPS)));
  const tablesOf = (some: ResultSection[]) =>
    some.length > 0 && (
      <div className="result-tables">
        {some.map((section) => (
          <ResultTable key={section.title} section={section} isMeasure={isMeasure} />
        ))}
      </div>
    );
  const foldOf = (some: ResultSection[], one: string, several: string) =>
    some.length > 0 && (
      <Collapsible title={counted(some.length, one, several)}>{tablesOf(some)}</Collapsible>
    );
  const folded = sections.filter((it) => !isOpen(it));
  const explained = result.differences.filter(({ definitions }) => definitions.length > 0);
  return (
    <>
      {tablesOf(sections.filter(isOpen))}
      {folded.length + explained.length > 0 && (
        <div>
          {foldOf(
            folded.filter(({ isStratum }) => !isStratum),
            'more group',
            'more groups',
          )}
          {foldOf(
            folded.filter(({ isStratum }) => isStratum),
            'stratum',
            'strata',
          )}
          {explained.map((difference, index) => {
            const [{ what }, section] = [difference, sectionTitleOf(difference)];
            const title = `The values behind ${isMeasure ? `the ${inWords(what).toLowerCase()}` : `"${what}"`}${section && ` (${section})`}`;
            return (
              <Collapsible key={title} title={title} isOpen={index === 0}>
                <DefinitionsBehind of={difference} />
              </Collapsible>
            );
          })}
        </div>
      )}
    </>
  );
}
