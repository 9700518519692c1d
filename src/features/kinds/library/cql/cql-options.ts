// The compiler's options, as a Library declares them and as a guide's `cql-options.json` does.
import { isDeepStrictEqual } from 'node:util';
import { Unreadable } from '../../../../fhir/errors.js';
import {
  asObject,
  asString,
  isObject,
  listOrNothing,
  objectsIn,
  stringifyJson,
  valueEntryOf,
  withoutUndefined,
  type Json,
  type JsonObject,
  type Resource,
} from '../../../../fhir/json.js';

const EXTENSION_URL = 'http://hl7.org/fhir/StructureDefinition/cqf-cqlOptions';

const SWITCHES = [
  'DisableListDemotion',
  'DisableListPromotion',
  'DisableListTraversal',
  'DisableMethodInvocation',
  'EnableDateRangeOptimization',
  'EnableDetailedErrors',
  'EnableIntervalDemotion',
  'EnableIntervalPromotion',
  'RequireFromKeyword',
] as const;

/** Parameters, diagnostics and the check for stale ELM need these, so they are always on. */
export const ALWAYS_ON = ['EnableAnnotations', 'EnableLocators', 'EnableResultTypes'] as const;

/** Models only ever come from the repository, so the last changes nothing either. */
const KNOWN_SWITCHES = [...SWITCHES, ...ALWAYS_ON, 'DisableDefaultModelInfoLoad'];

const SETTINGS = {
  signatureLevel: ['None', 'Differing', 'Overloads', 'All'],
  compatibilityLevel: ['1.3', '1.4', '1.5'],
  errorLevel: ['Info', 'Warning', 'Error'],
  validateUnits: [true, false],
} as const;

type Settings = { readonly [Name in keyof typeof SETTINGS]: (typeof SETTINGS)[Name][number] };

/** Only what changes the result of compiling. Two that mean the same are deeply equal. */
export interface CqlOptions extends Settings {
  /** In alphabetical order. */
  readonly options: readonly (typeof SWITCHES)[number][];
}

/** What published libraries are compiled with. */
export const DEFAULT_CQL_OPTIONS: CqlOptions = {
  options: ['DisableListDemotion', 'DisableListPromotion'],
  signatureLevel: 'Overloads',
  compatibilityLevel: '1.5',
  errorLevel: 'Info',
  validateUnits: true,
};

type Statement = [name: string, value: Json | undefined];

interface Reading {
  options: CqlOptions;
  /** A sentence for each value that was passed over. */
  faults: string[];
}

const spelling = (value: Json | undefined): string =>
  (asString(value) ?? stringifyJson(value ?? null)).trim().toLowerCase();

/** As in the reference compiler, a switch that is not listed is off. */
function read(statements: readonly Statement[]): Reading {
  const faults: string[] = [];
  function choice<T extends Json>([name, value]: Statement, choices: readonly T[]): T | undefined {
    const found = choices.find((it) => spelling(it) === spelling(value));
    if (found === undefined)
      faults.push(
        `The CQL compiler has no ${name} ${stringifyJson(value ?? null).slice(0, 100)}. Use one of ${choices.map(String).join(', ')}.`,
      );
    return found;
  }

  const on = new Set<string | undefined>();
  const settings: JsonObject = {};
  for (const statement of statements) {
    const [name, value] = statement;
    if (name === 'option') on.add(choice(statement, KNOWN_SWITCHES));
    else if (Object.hasOwn(SETTINGS, name))
      settings[name] = choice<Json>(statement, SETTINGS[name as keyof Settings]);
    // Some tools write each switch as a parameter of its own, such as `disableListDemotion`.
    else if (value === true) on.add(SWITCHES.find((it) => spelling(it) === spelling(name)));
  }
  const options = SWITCHES.filter((it) => on.has(it));
  return { options: { ...DEFAULT_CQL_OPTIONS, ...withoutUndefined(settings), options }, faults };
}

const isOptionsExtension = ({ url }: JsonObject): boolean =>
  /\/(cqf|cqfm|crmi)-cqlOptions$/.test(asString(url) ?? '');

/** The contained Parameters that the Library's extensions point to. */
function parametersIn(library: Resource): JsonObject[] {
  const references = objectsIn(library.extension)
    .filter(isOptionsExtension)
    .map(({ valueReference }) => asObject(valueReference)?.reference);
  return objectsIn(library.contained).filter(
    ({ resourceType, id }) =>
      resourceType === 'Parameters' && references.includes(`#${asString(id) ?? ''}`),
  );
}

function readDeclared(library: Resource): Reading {
  const [parameters] = parametersIn(library);
  if (parameters === undefined) return { options: DEFAULT_CQL_OPTIONS, faults: [] };
  return read(
    objectsIn(parameters.parameter).map((parameter) => [
      asString(parameter.name) ?? '',
      valueEntryOf(parameter)?.[1],
    ]),
  );
}

/** A value that the compiler does not know counts as not given. */
export const cqlOptionsOf = (library: Resource): CqlOptions => readDeclared(library).options;

/** What `cqlOptionsOf` passed over. */
export const faultsOfCqlOptions = (library: Resource): string[] => readDeclared(library).faults;

/** Reads the content of a `cql-options.json`. */
export function cqlOptionsInFile(json: Json): CqlOptions {
  if (!isObject(json) || !Array.isArray(json.options ?? []))
    throw new Unreadable(
      'CQL options must be an object with a list of options, such as {"options": ["DisableListDemotion"]}.',
    );
  const { options, faults } = read([
    ...((json.options ?? []) as Json[]).map((value): Statement => ['option', value]),
    ...Object.entries(json).filter(([, value]) => value !== null),
  ]);
  if (faults.length > 0) throw new Unreadable(faults.join(' '));
  return options;
}

export function withoutCqlOptions(library: Resource): Resource {
  const [extensions, declared] = [objectsIn(library.extension), parametersIn(library)];
  if (!extensions.some(isOptionsExtension)) return library;
  return withoutUndefined({
    ...library,
    contained: listOrNothing(objectsIn(library.contained).filter((it) => !declared.includes(it))),
    extension: listOrNothing(extensions.filter((it) => !isOptionsExtension(it))),
  });
}

/** The Library that declares these options. If it means them already, the very same object. */
export function withCqlOptions(library: Resource, options: CqlOptions): Resource {
  if (isDeepStrictEqual(cqlOptionsOf(library), options)) return library;
  const bare = withoutCqlOptions(library);
  const contained = objectsIn(bare.contained);
  let id = 'options';
  while (contained.some((it) => it.id === id)) id = `cql-${id}`;

  const { options: switches, validateUnits, ...levels } = options;
  const parameter = [
    ...[...ALWAYS_ON, ...switches].map((valueString) => ({ name: 'option', valueString })),
    ...Object.entries(levels).map(([name, valueString]) => ({ name, valueString })),
    { name: 'validateUnits', valueBoolean: validateUnits },
  ];
  return {
    ...bare,
    contained: [...contained, { resourceType: 'Parameters', id, parameter }],
    extension: [
      ...objectsIn(bare.extension),
      { url: EXTENSION_URL, valueReference: { reference: `#${id}` } },
    ],
  };
}
