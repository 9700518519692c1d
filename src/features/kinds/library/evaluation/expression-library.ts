// The Library that stands around an expression of `$cql`.
import { attachmentOf } from '../../../../fhir/attachment.js';
import { definitionsOf } from '../../../../fhir/definitions.js';
import { groupedBy } from '../../../../fhir/grouping.js';
import {
  asObject,
  asString,
  listOrNothing,
  objectsIn,
  type Json,
  type JsonObject,
  type Resource,
} from '../../../../fhir/json.js';
import type { FhirRelease } from '../../../../fhir/release.js';
import { cqlTypeOf } from '../cql/fhir-types.js';
import { quotedIn, type Identifier } from '../cql/header.js';

export const RESULT_NAME = 'return';

const NAME = 'Expression';

export interface IncludedLibrary {
  canonical: string;
  header: Identifier;
  /** What the expression calls it. By default, its own name. */
  alias: string | undefined;
}

const identifier = (name: string): string => quotedIn('"', name.replace(/[\r\n]/g, ' '));

function typeOfEntry(entry: JsonObject): string {
  if (entry.part) {
    const elements = [...byName(entry.part)].map(
      ([name, parts]) => `${identifier(name)} ${typeOfEntries(parts)}`,
    );
    return `Tuple { ${elements.join(', ')} }`;
  }
  const definitions = definitionsOf('r4');
  const suffix =
    Object.keys(entry)
      .find((key) => key.startsWith('value'))
      ?.slice('value'.length) ?? '';
  const types = [
    asString(asObject(entry.resource)?.resourceType),
    suffix,
    suffix.replace(/^./, (it) => it.toLowerCase()),
  ];
  const type = types.find((it) => it && definitions.isType(it));
  return type === undefined ? 'System.Any' : cqlTypeOf(type);
}

/** A name that is repeated is a list. */
function typeOfEntries(entries: readonly JsonObject[]): string {
  const [type = 'System.Any', other] = new Set(
    entries.map(typeOfEntry).filter((it) => it !== 'System.Any'),
  );
  return entries.length === 1 ? type : `List<${other === undefined ? type : 'System.Any'}>`;
}

const byName = (entries: Json | undefined) =>
  groupedBy(objectsIn(entries), ({ name }) => asString(name) ?? '');

function includeOf({ header: { name, version }, alias = name }: IncludedLibrary): string {
  const ofVersion = version === undefined ? '' : ` version ${quotedIn("'", version)}`;
  return `include ${identifier(name)}${ofVersion} called ${identifier(alias)}`;
}

/** All but the expression is on the first line, so that `placedInExpression` can count lines. */
export function expressionLibrary(
  expression: string,
  included: readonly IncludedLibrary[],
  parameters: Resource | undefined,
  context: 'Patient' | 'Unfiltered',
  fhir: FhirRelease,
): Resource {
  const hasHelpers = included.some(({ header }) => header.name === 'FHIRHelpers');
  const header = [
    `library ${NAME} using FHIR version '4.0.1'`,
    ...(hasHelpers ? [] : ["include FHIRHelpers version '4.0.1'"]),
    ...included.map(includeOf),
    ...[...byName(parameters?.parameter)].map(
      ([name, entries]) => `parameter ${identifier(name)} ${typeOfEntries(entries)}`,
    ),
    `context ${context} define ${identifier(RESULT_NAME)}:`,
  ];
  return {
    resourceType: 'Library',
    name: NAME,
    relatedArtifact: listOrNothing(
      included.map(({ canonical }) => ({ type: 'depends-on', resource: canonical })),
    ),
    content: [attachmentOf(Buffer.from(`${header.join(' ')}\n${expression}`), 'text/cql', fhir)],
  };
}

/** Says a message's place in the caller's terms, who has not seen the Library. */
export const placedInExpression = (message: string): string =>
  message
    .replace(
      new RegExp(`^${NAME} does not compile\\. Line 1, column \\d+: `),
      'A library or a parameter cannot be declared: ',
    )
    .replace(
      new RegExp(`^(${NAME} does not compile\\. Line|In ${NAME}, "${RESULT_NAME}", line) (\\d+)`),
      (_, lead: string, line: string) =>
        `${lead.startsWith('In') ? 'In the expression, line' : 'The expression does not compile. Line'} ${Math.max(1, Number(line) - 1)}`,
    );
