import { asObject, asString, objectsIn, type Json, type JsonObject } from '../../../src/fhir/json';
import { Card } from '../ui/card';
import { useShowAll } from '../ui/hooks/use-show-all';
import { Table } from '../ui/table';

export interface ContentsListing {
  title: string;
  columns: string[];
  rowsOf: (resource: JsonObject) => (Json | undefined)[][];
}

function codesOf({ compose, expansion }: JsonObject) {
  const listed = objectsIn(asObject(compose)?.include).flatMap(({ system, concept }) =>
    objectsIn(concept).map((it): JsonObject => ({ ...it, system })),
  );
  const expanded = objectsIn(asObject(expansion)?.contains);
  return (expanded.length > 0 ? expanded : listed).map(({ code, display, system }) => [
    code,
    display,
    system,
  ]);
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
  ValueSet: { title: 'Listed codes', columns: ['Code', 'Display', 'System'], rowsOf: codesOf },
  CodeSystem: {
    title: 'Codes',
    columns: ['Code', 'Display', 'Definition'],
    rowsOf: (resource) =>
      allBelow(resource, 'concept').map(({ code, display, definition }) => [
        code,
        display,
        definition,
      ]),
  },
  PlanDefinition: {
    title: 'Actions',
    columns: ['Action', 'Trigger', 'Condition'],
    rowsOf: (resource) =>
      allBelow(resource, 'action').map((action) => [
        action.title ?? action.description ?? action.definitionCanonical,
        eachOf(action.trigger, ({ name, type }) => name ?? type),
        eachOf(action.condition, ({ expression }) => asObject(expression)?.expression),
      ]),
  },
  Questionnaire: {
    title: 'Items',
    columns: ['Id', 'Text', 'Type'],
    rowsOf: (resource) =>
      allBelow(resource, 'item').map(({ linkId, text, type }) => [linkId, text, type]),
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
  resource,
  listing = LISTINGS[asString(resource.resourceType) ?? ''],
}: {
  resource: JsonObject;
  listing?: ContentsListing;
}) {
  const { shown, more } = useShowAll(listing?.rowsOf(resource) ?? [], 12);
  if (listing === undefined || shown.length === 0) return null;
  return (
    <Card title={listing.title} flush>
      <Table label={listing.title} columns={listing.columns}>
        {shown.map((row, index) => (
          <tr key={index}>
            {row.map((cell, column) => (
              <td key={column}>{typeof cell === 'number' ? cell : asString(cell)}</td>
            ))}
          </tr>
        ))}
      </Table>
      {more}
    </Card>
  );
}
