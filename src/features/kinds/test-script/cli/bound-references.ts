import { type Canonry, NotFoundError } from '../../../../client/index.js';
import {
  asObject,
  asString,
  objectsIn,
  type JsonObject,
  type Resource,
} from '../../../../fhir/json.js';

/** By a reference as it is written, the path to read. Null for one that is bound to nothing stored. */
export type BoundReferences = ReadonlyMap<string, string | null>;

const partOf = (parameter: JsonObject | undefined, name: string): JsonObject | undefined =>
  objectsIn(parameter?.part).find((part) => part.name === name);

function ofLockEntry(entry: JsonObject): [unknown, string | null] {
  const target = partOf(entry, 'target');
  const type = asString(partOf(target, 'type')?.valueCode);
  const id = asString(partOf(target, 'id')?.valueId);
  const revision = Number(partOf(target, 'revision')?.valueInteger);
  return [
    partOf(entry, 'reference')?.valueString,
    type && id ? `${type}/${id}/_history/${revision}` : null,
  ];
}

const ofDependency = (edge: JsonObject): [unknown, string | null] => [
  partOf(edge, 'target')?.valueString,
  asString(asObject(partOf(edge, 'artifact')?.valueReference)?.reference) ?? null,
];

/** What the server's binder says that a stored resource's references mean, at any depth. */
export async function boundReferencesOf(
  { connection }: Canonry,
  { resourceType, id }: Resource,
): Promise<BoundReferences> {
  async function ask(operation: string, name: string): Promise<JsonObject[]> {
    const answer = await connection.json<JsonObject>(
      'GET',
      `${connection.base}/${resourceType}/${asString(id) ?? ''}/$${operation}`,
    );
    return objectsIn(answer.parameter).filter((parameter) => parameter.name === name);
  }
  let pairs: [unknown, string | null][];
  try {
    pairs = (await ask('lock', 'entry')).map(ofLockEntry);
  } catch (error) {
    if (!(error instanceof NotFoundError)) throw error;
    pairs = (await ask('dependencies', 'dependency')).map(ofDependency);
  }
  // The nearest comes first, and counts. A contained resource is read through its container's url.
  return new Map(
    pairs
      .reverse()
      .flatMap(([reference, path]) =>
        typeof reference === 'string' && !reference.includes('#')
          ? [[reference, path] as const]
          : [],
      ),
  );
}
