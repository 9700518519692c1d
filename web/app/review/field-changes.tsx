import { diffWordsWithSpace } from 'diff';
import type { ResultOf } from 'gql.tada';
import type { ReactNode } from 'react';
import { stringifyJson, type Json, isObject } from '../../../src/fhir/json';
import { graphql } from '../api/graphql';
import { Badge } from '../ui/badge';
import { elementInWords, inWords } from '../ui/format-text';
import { useShowAll } from '../ui/hooks/use-show-all';
import { Empty } from '../ui/loading-states';

export const CHANGE_FIELDS = graphql(`
  fragment ChangeFields on ElementChange {
    path
    kind
    before
    after
    lines
  }
`);
export const DIFFERENCE_FIELDS = graphql(
  `
    fragment DifferenceFields on Difference {
      breakingChanges
      understated
      changes {
        ...ChangeFields
      }
    }
  `,
  [CHANGE_FIELDS],
);
export const DIFFERENCE = graphql(
  `
    query Difference($fhir: FhirRelease, $source: String!, $target: String!) {
      artifactDiff(fhir: $fhir, source: $source, target: $target) {
        ...DifferenceFields
      }
    }
  `,
  [DIFFERENCE_FIELDS],
);
export type Change = ResultOf<typeof CHANGE_FIELDS>;

/** A value as indented lines of words, for readers who do not read JSON. */
function valueInWords(value: unknown, indent = ''): string {
  if (Array.isArray(value)) return value.map((item) => valueInWords(item, indent)).join('\n');
  if (!isObject(value))
    return indent + (typeof value === 'string' ? value : stringifyJson(value as Json));
  return Object.entries(value)
    .map(([name, member]) =>
      isObject(member) || Array.isArray(member)
        ? `${indent}${inWords(name)}:\n${valueInWords(member, `${indent}    `)}`
        : `${indent}${inWords(name)}: ${valueInWords(member)}`,
    )
    .join('\n');
}

function Values({ before, after }: Change) {
  const [from = '', to = ''] = [before, after].map((value) =>
    value === null ? '' : valueInWords(value),
  );
  const parts = from && to ? diffWordsWithSpace(from, to, { maxEditLength: 300 }) : undefined;
  return (
    <div className="values">
      {from && (
        <p className="removed">
          <span className="unseen">Before: </span>
          {parts?.map(
            ({ added, removed, value }, index) =>
              !added && (removed ? <del key={index}>{value}</del> : value),
          ) ?? from}
        </p>
      )}
      {to && (
        <p className="added">
          <span className="unseen">After: </span>
          {parts?.map(
            ({ added, removed, value }, index) =>
              !removed && (added ? <ins key={index}>{value}</ins> : value),
          ) ?? to}
        </p>
      )}
    </div>
  );
}

const CHANGES_AT_FIRST = 20;
const TONES: Record<string, string | undefined> = { '+': 'added', '-': 'removed', '@': 'muted' };

function Patch({ lines }: { lines: string }) {
  const { shown, more } = useShowAll(lines.trimEnd().split('\n'), 16);
  return (
    <div className="patch">
      {shown.map((line, index) => (
        <code key={index} className={TONES[line.charAt(0)]}>
          {line.slice(0, 1000).replace(/^@@ \S+ \+(\d+).*/, 'From line $1')}
        </code>
      ))}
      {more}
    </div>
  );
}

interface Props {
  changes: Change[];
  labelOf?: (path: string) => string;
  actionFor?: (change: Change) => ReactNode;
  below?: (change: Change) => ReactNode;
  /** A change that is shown even beyond the start of a long list. */
  isKept?: (change: Change) => boolean;
}

export function FieldChanges({
  changes,
  labelOf = elementInWords,
  actionFor,
  below,
  isKept,
}: Props) {
  const { shown, more } = useShowAll(changes, CHANGES_AT_FIRST);
  const listed = changes.filter((change, index) => index < shown.length || isKept?.(change));
  if (changes.length === 0) return <Empty title="No field differs" />;
  return (
    <>
      <ul className="rows">
        {listed.map((change) => (
          <li key={`${change.kind} ${change.path}`} className="change">
            <div className="row spread">
              <span className="row">
                <strong>{labelOf(change.path)}</strong>
                {change.kind !== 'changed' && <Badge of={change.kind} />}
              </span>
              {actionFor?.(change)}
            </div>
            <Values {...change} />
            {change.lines && <Patch lines={change.lines} />}
            {below?.(change)}
          </li>
        ))}
      </ul>
      {more}
    </>
  );
}
