import { rankOfType } from '../../../src/fhir/type-order';
import { capitalised, counted, inWords } from '../ui/format-text';

const NAMES: Record<string, [one: string, many: string] | undefined> = {
  ImplementationGuide: ['guide', 'guides'],
  Evidence: ['piece of evidence', 'pieces of evidence'],
};

function namesOf(type: string): [string, string] {
  const one = inWords(type).toLowerCase();
  return NAMES[type] ?? [one, one.endsWith('s') ? one : `${one.replace(/y$/, 'ie')}s`];
}

/** Such as "Value sets". */
export const headingOfType = (type: string): string =>
  type === 'Evidence' ? type : capitalised(namesOf(type)[1]);

/** Such as "3 libraries". */
export const countedType = ({ value, count }: TypeCount): string =>
  counted(count, ...namesOf(value));

export interface TypeCount {
  value: string;
  count: number;
}

export const inTypeOrder = (counts: { value: string | null; count: number }[]): TypeCount[] =>
  counts
    .flatMap(({ value, count }) => (value === null ? [] : { value, count }))
    .sort((a, b) => rankOfType(a.value) - rankOfType(b.value) || a.value.localeCompare(b.value));
