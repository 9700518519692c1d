import { Card } from '../../ui/card';
import { capitalised } from '../../ui/format-text';
import { Table } from '../../ui/table';
import { conceptInWords, type Rating } from './evidence-query';

type Nested = Rating & { subcomponents?: Nested[] };

const GRADES = ['very-low', 'low', 'moderate', 'high'];

const flattened = (ratings: Nested[], depth = 0): (Rating & { depth: number })[] =>
  ratings.flatMap((rating) => [
    { ...rating, depth },
    ...flattened(rating.subcomponents ?? [], depth + 1),
  ]);

function Grade({ code }: { code: string | null | undefined }) {
  const grade = GRADES.indexOf(code ?? '');
  if (grade < 0) return null;
  return (
    <span className="grade" aria-hidden>
      {GRADES.map((name, index) => (
        <i key={name} className={index <= grade ? 'full' : undefined} />
      ))}
    </span>
  );
}

export const CertaintyTable = ({ certainty }: { certainty: Nested[] }) => (
  <Card title="Certainty" flush>
    <Table wraps label="Certainty" columns={['Aspect', 'Rating', 'Reason']}>
      {flattened(certainty).map(({ type, rating, description, notes, rater, depth }, index) => (
        <tr key={index}>
          <th scope="row" className={`depth-${depth}`}>
            {capitalised(conceptInWords(type)) || 'Not named'}
          </th>
          <td>
            <Grade code={rating?.code} />
            {capitalised(conceptInWords(rating)) || 'Not rated'}
          </td>
          <td>
            {[description, ...notes, rater && `Rated by ${rater}.`].filter(Boolean).join(' ')}
          </td>
        </tr>
      ))}
    </Table>
  </Card>
);
