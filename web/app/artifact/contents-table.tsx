import { Link } from 'react-router';
import { asObject, asString, objectsIn, type Json, type JsonObject } from '../../../src/fhir/json';
import { primitiveInWords } from '../elements/datatype-text';
import { Card } from '../ui/card';
import { useShowAll } from '../ui/hooks/use-show-all';
import { Table } from '../ui/table';
import type { Artifact } from './artifact-query';
import type { PanelProps } from './panel-props';

export interface ContentsListing<Fields = unknown> {
  title: string;
  columns: string[];
  rowsOf: (resource: JsonObject) => (Json | undefined)[][];
  /** Where the first cell of a row leads. */
  pageOfRow?(artifact: Artifact & Fields, firstCell: string): string | undefined;
}

/** The members of a list such as `concept`, each followed by those nested in it. */
const allBelow = (parent: JsonObject, list: string): JsonObject[] =>
  objectsIn(parent[list]).flatMap((it) => [it, ...allBelow(it, list)]);

const eachOf = (value: Json | undefined, read: (member: JsonObject) => Json | undefined): string =>
  objectsIn(value)
    .flatMap((member) => asString(read(member)) ?? [])
    .join(', ');

/** The list that a reader comes for, for types that have no folder under kinds/. */
const LISTINGS: Record<string, ContentsListing | undefined> = {
  Questionnaire: {
    title: 'Items',
    columns: ['Item', 'Type'],
    rowsOf: (resource) =>
      allBelow(resource, 'item').map(({ linkId, text, type }) => [text ?? linkId, type]),
  },
  StructureDefinition: {
    title: 'Differential',
    columns: ['Element', 'At least', 'At most', 'Type'],
    rowsOf: ({ differential }) =>
      objectsIn(asObject(differential)?.element).map(({ id, path, min, max, type }) => [
        id ?? path,
        min,
        max,
        eachOf(type, ({ code }) => code),
      ]),
  },
};

export function ContentsTable({
  artifact,
  resource,
  listing = LISTINGS[asString(resource.resourceType) ?? ''],
}: PanelProps & { listing?: ContentsListing }) {
  const { shown, more } = useShowAll(listing?.rowsOf(resource) ?? [], 12);
  if (listing === undefined || shown.length === 0) return null;
  return (
    <Card title={listing.title} flush>
      <Table label={listing.title} columns={listing.columns}>
        {shown.map((row, index) => (
          <tr key={index}>
            {row.map((cell, column) => {
              const text = primitiveInWords(cell);
              const page = column === 0 && text && listing.pageOfRow?.(artifact, text);
              return <td key={column}>{page ? <Link to={page}>{text}</Link> : text}</td>;
            })}
          </tr>
        ))}
      </Table>
      {more}
    </Card>
  );
}
