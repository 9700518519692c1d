import { createContext, use, type ReactNode } from 'react';
import { asObject, asString, isObject, type JsonObject } from '../../../src/fhir/json';
import { Collapsible } from '../ui/collapsible';
import { useGrowingPage } from '../ui/hooks/use-growing-page';
import { useBindings } from './bindings';
import { showDatatype } from './datatype-value';
import { headlineOf, rowsOf, sizeOf, type Row, type Typed } from './element-rows';
import { PrimitiveValue } from './primitive-value';
import { useDefinitions } from './type-definitions';

/** If no member of a list has more lines than this, none can be folded. */
const SMALL = 6;
/** Up to this many, a list starts with its members open. */
const MODEST = 60;

/** Whether each label is followed by its type and HL7's description of it. */
export const ExplainsElements = createContext(false);

/** Labelled values, as the tree shows them. */
export const Facts = ({ children }: { children: ReactNode }) => (
  <dl className="elements">{children}</dl>
);

export const Fact = ({ label, children }: { label: string; children: ReactNode }) => (
  <div>
    <dt>{label}</dt>
    <dd>{children}</dd>
  </div>
);

/** What `#id` means. */
function useContained({ value, type }: Typed): JsonObject | undefined {
  const { contained } = useBindings();
  const written = type === 'Reference' ? asObject(value)?.reference : type === 'canonical' && value;
  return contained.find(({ id }) => written === `#${asString(id) ?? ''}`);
}

function Folded({
  of,
  type,
  label,
  isOpen,
}: {
  of: JsonObject;
  type?: string;
  label: string;
  isOpen?: boolean;
}) {
  const headline = headlineOf(of, type, useDefinitions());
  return (
    <Collapsible isLazy className="branch" title={headline || label} isOpen={isOpen}>
      <ElementTree of={of} type={type} />
    </Collapsible>
  );
}

function Value({
  typed,
  label,
  isWhole,
  isOpen,
}: {
  typed: Typed;
  label: string;
  isWhole: boolean;
  isOpen: boolean;
}) {
  const { value, type } = typed;
  const contained = useContained(typed);
  if (contained)
    return <Folded of={contained} type={asString(contained.resourceType)} label={label} />;
  if (!isObject(value)) return <PrimitiveValue value={value} type={type} />;
  if (type === 'Narrative') return <span className="muted">A narrative</span>;
  const shown = showDatatype(type, value);
  if (shown)
    return (
      <>
        {shown.node}
        <ElementTree of={value} type={type} without={['id', ...shown.told]} />
      </>
    );
  if (value.resourceType === undefined && isWhole) return <ElementTree of={value} type={type} />;
  return <Folded of={value} type={type} label={label} isOpen={isOpen} />;
}

/** The values of one element. */
export function Values({ label, values }: Pick<Row, 'label' | 'values'>) {
  const { first, moreOf } = useGrowingPage(25);
  const shown = values.slice(0, first);
  const isOpen =
    sizeOf(
      shown.map(({ value }) => value),
      MODEST,
    ) <= MODEST;
  const areSmall = shown.every(({ value }) => sizeOf(value, SMALL) <= SMALL);
  const [only] = values;
  if (only && values.length === 1)
    return <Value typed={only} label={label} isWhole isOpen={isOpen} />;
  return (
    <>
      <ul className="element-values">
        {shown.map((typed, index) => (
          <li key={index}>
            <Value
              typed={typed}
              label={`${label} ${index + 1}`}
              isWhole={areSmall}
              isOpen={isOpen}
            />
          </li>
        ))}
      </ul>
      {moreOf(shown.length, values.length)}
    </>
  );
}

/** A backbone element's type is its path, which tells a reader nothing. */
const typesIn = ({ values }: Row) =>
  [...new Set(values.flatMap(({ type }) => (type && !type.includes('.') ? type : [])))].join(', ');

function ElementRow({ row }: { row: Row }) {
  const explains = use(ExplainsElements);
  const { label, hint, values } = row;
  const isNested = values.some(({ value, type }) => isObject(value) && !showDatatype(type, value));
  return (
    <div className={isNested ? 'nested' : undefined}>
      <dt title={hint}>
        {label}
        {values.length > 3 && <small> ({values.length.toLocaleString('en')})</small>}
        {explains && (
          <small className="hint">{[hint, typesIn(row)].filter(Boolean).join(' · ')}</small>
        )}
      </dt>
      <dd>
        <Values label={label} values={values} />
      </dd>
    </div>
  );
}

interface Props {
  of: JsonObject;
  type: string | undefined;
  /** The names of the elements and extensions that are shown elsewhere. */
  without?: readonly string[];
  /** `Fact`s to put first. */
  children?: ReactNode;
}

/** Any element as labelled rows. It needs `TypeDefinitions` and `BindingsProvider` above it. */
export function ElementTree({ of, type, without = [], children }: Props) {
  const rows = rowsOf(of, type, useDefinitions()).filter(({ name }) => !without.includes(name));
  if (rows.length === 0 && children === undefined) return null;
  return (
    <Facts>
      {children}
      {rows.map((row, index) => (
        <ElementRow key={index} row={row} />
      ))}
    </Facts>
  );
}
