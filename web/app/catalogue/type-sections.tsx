import { Link } from 'react-router';
import { isTerminology } from '../../../src/fhir/type-order';
import { Card } from '../ui/card';
import { pageOfType, type Catalogue, type GuideAddress } from './catalogue-query';
import { EntryRow, keyOf } from './entry-row';
import { TypeLinks } from './type-links';
import { countedType, headingOfType, inTypeOrder } from './type-names';

/** The most that a page of sections asks for. Types beyond it are links, as terminology is. */
export const SECTIONS_SIZE = 100;

interface Props extends Pick<Catalogue, 'entries' | 'types'> {
  guide?: GuideAddress;
}

/** The first few artifacts of each type. Terminology is only linked, unless there is nothing else. */
export function TypeSections({ entries, types, guide }: Props) {
  const all = inTypeOrder(types).map((type) => ({
    ...type,
    rows: entries.filter(({ artifact }) => artifact.resourceType === type.value),
  }));
  const hasOnlyTerminology = all.every(({ value }) => isTerminology(value));
  const listed = all.filter(
    ({ value, rows }) => rows.length > 0 && (hasOnlyTerminology || !isTerminology(value)),
  );
  const linked = all.filter((type) => !listed.includes(type));
  return (
    <>
      {linked.length > 0 && (
        <p className="row chips">
          <span className="muted">Also {guide ? 'in this guide' : 'here'}:</span>
          <TypeLinks types={linked} guide={guide} />
        </p>
      )}
      {listed.map(({ value, count, rows }) => (
        <Card key={value} title={headingOfType(value)} flush>
          <ul className="rows" aria-label={headingOfType(value)}>
            {rows.map((entry) => (
              <EntryRow key={keyOf(entry)} entry={entry} />
            ))}
          </ul>
          {count > rows.length && (
            <Link
              className="button more"
              to={pageOfType(value, guide)}
              onClick={() => scrollTo(0, 0)}
            >
              All {countedType({ value, count })}
            </Link>
          )}
        </Card>
      ))}
    </>
  );
}
