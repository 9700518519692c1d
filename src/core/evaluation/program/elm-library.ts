import { groupedBy } from '../../../fhir/grouping.js';
import { typeText } from '../values/types.js';
import {
  nodeAt,
  nodesAt,
  operandTypesOf,
  textAt,
  typeAt,
  type ElmDefinition,
  type ElmNode,
} from './elm.js';

const SYSTEM_MODEL = 'urn:hl7-org:elm-types:r1';
const FHIR_MODEL = 'http://hl7.org/fhir';

type ByName = ReadonlyMap<string, ElmDefinition>;

const byName = (definitions: ElmDefinition[]): ByName =>
  new Map(definitions.map((definition) => [definition.name, definition]));

/** Models such as QI-Core compile to plain FHIR, and have its uri. */
function hasDataSource(using: ElmNode): boolean {
  const version = using.localIdentifier === 'FHIR' ? textAt(using, 'version') : undefined;
  return (
    using.uri === SYSTEM_MODEL || (using.uri === FHIR_MODEL && /^4\.0\b/.test(version ?? '4.0'))
  );
}

/** One library's ELM, indexed. It knows nothing of a program, so programs share it. */
export class ElmLibrary {
  readonly definitions: ByName;
  readonly functions: ReadonlyMap<string, ElmDefinition[]>;
  readonly parameters: ByName;
  readonly valueSets: ByName;
  readonly codeSystems: ByName;
  readonly codes: ByName;
  readonly concepts: ByName;
  /** What its `include` lines call their libraries, in order. */
  readonly includeAliases: string[];
  /** Such as `QDM 5.6`. */
  readonly modelsWithoutData: string[];
  /** The compiler calls FHIRHelpers by itself, so authors do not see it as their logic. */
  readonly isHelpers: boolean;
  private readonly overloads = new WeakMap<ElmNode, ElmDefinition[]>();

  constructor(json: string) {
    const { library } = JSON.parse(json) as { library: ElmNode };
    const section = (name: string) =>
      nodesAt(nodeAt(library, name) ?? {}, 'def') as ElmDefinition[];
    const statements = section('statements');
    // Annotations repeat the source, and are half of the ELM.
    for (const statement of statements) statement.annotation = undefined;
    const isFunction = ({ type }: ElmNode) => type === 'FunctionDef';
    this.definitions = byName(statements.filter((it) => !isFunction(it)));
    this.functions = groupedBy(statements.filter(isFunction), ({ name }) => name);
    this.parameters = byName(section('parameters'));
    this.valueSets = byName(section('valueSets'));
    this.codeSystems = byName(section('codeSystems'));
    this.codes = byName(section('codes'));
    this.concepts = byName(section('concepts'));
    this.includeAliases = section('includes').map((it) => textAt(it, 'localIdentifier') ?? '');
    this.modelsWithoutData = section('usings')
      .filter((using) => !hasDataSource(using))
      .map((using) => [using.localIdentifier, using.version].join(' ').trim());
    this.isHelpers = nodeAt(library, 'identifier')?.id === 'FHIRHelpers';
  }

  /**
   * The functions that a call may mean. There are several if the ELM has no signature, or if they
   * differ only in profiles, which ELM does not keep.
   */
  overloadsFor(call: ElmNode): ElmDefinition[] {
    let found = this.overloads.get(call);
    if (found === undefined) {
      const count = nodesAt(call, 'operand').length;
      const signature = operandTypesOf(call).map(typeText).join();
      const named = this.functions.get(call.name ?? '') ?? [];
      const possible = named.filter((it) => nodesAt(it, 'operand').length === count);
      const exact = possible.filter((it) => declaredTypesOf(it).map(typeText).join() === signature);
      const isKnown = nodesAt(call, 'signature').length > 0 || !signature.includes('System.Any');
      found = exact.length > 0 && isKnown ? exact : possible;
      this.overloads.set(call, found);
    }
    return found;
  }
}

export const declaredTypesOf = (definition: ElmDefinition) =>
  nodesAt(definition, 'operand').map((operand) => typeAt(operand, 'operand'));
