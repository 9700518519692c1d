import { useShowAll } from '../ui/hooks/use-show-all';
import { useUrlState } from '../ui/hooks/use-url-state';

interface Props {
  title: string;
  name: string;
  counts: { value: string | null; count: number }[];
  labelOf?: (value: string) => string;
  /** How many values are listed at first. */
  length?: number;
}

export function Facet({ title, name, counts, labelOf = (value) => value, length = 8 }: Props) {
  const { read, write } = useUrlState();
  const chosen = read(name);
  const values = counts.flatMap(({ value, count }) => (value === null ? [] : { value, count }));
  const { shown, more } = useShowAll(values, length);
  // The chosen value stays in sight, so that it can be taken back.
  const listed =
    chosen === undefined || shown.some(({ value }) => value === chosen)
      ? shown
      : [...shown, values.find(({ value }) => value === chosen) ?? { value: chosen, count: 0 }];
  if (listed.length === 0) return null;
  return (
    <div className="facet" role="group" aria-label={title}>
      <h2>{title}</h2>
      {listed.map(({ value, count }) => (
        <button
          key={value}
          aria-pressed={value === chosen}
          onClick={() => write({ [name]: value === chosen ? undefined : value, page: undefined })}
        >
          <span>{labelOf(value)}</span> <span className="count">{count.toLocaleString('en')}</span>
        </button>
      ))}
      {more}
    </div>
  );
}
