import type { Definitions, Structure } from '../../../../../fhir/definitions.js';
import { messageOf } from '../../../../../fhir/errors.js';
import { fhirpath } from '../../../../../fhir/fhirpath-package.js';
import { quoted } from '../../../../../fhir/finding.js';
import { didYouMean } from '../../../../../fhir/near-names.js';
import { oncePer } from '../../../../../fhir/once-per.js';
import { eitherOf, shortened } from '../../../finding-collector.js';

// Within these, parsing takes milliseconds. Nothing is evaluated, so it needs no sandbox.
const MAX_LENGTH = 5000;
const MAX_NESTING = 12;
const MAX_FAULTS = 5;

interface Syntax {
  type: string;
  text?: string;
  children?: Syntax[];
}

/** The types that an expression may yield, or `undefined` if they cannot be told. */
export type Types = readonly string[] | undefined;

const parse = (expression: string): Syntax => fhirpath().parse(expression) as Syntax;

const WRAPPERS = /^(EntireExpression|TermExpression|InvocationTerm|ParenthesizedTerm|Indexer\w+)$/;
/** Functions that yield some of their input. */
const FILTERS = new Set(['where', 'first', 'last', 'tail', 'skip', 'take', 'single', 'distinct']);
/** Functions whose argument is evaluated for each item of their input. */
const ITERATORS = new Set(['where', 'select', 'exists', 'all']);

function isTooComplex(expression: string): boolean {
  if (expression.length > MAX_LENGTH) return true;
  let depth = 0;
  for (const character of expression) {
    if ('(['.includes(character) && ++depth > MAX_NESTING) return true;
    if (')]'.includes(character)) depth--;
  }
  return false;
}

const nameOf = (syntax: Syntax | undefined): string => (syntax?.text ?? '').replaceAll('`', '');

/** The types of each element. A choice is found as `value` and as `valueString`. */
const elementsOf = oncePer(
  ({ members }: Structure) =>
    new Map(
      [...members.values()].flatMap(({ name, type, element }): [string, string[]][] => [
        [name, [type]],
        [element.name, element.types],
      ]),
    ),
);

/** Follows the paths of a FHIRPath expression through HL7's types, without evaluating it. */
export class ExpressionPaths {
  /** Why it cannot be parsed, or the steps that name no element. */
  readonly faults: string[] = [];
  /** The resource types that its paths start with. */
  readonly roots = new Set<string>();
  readonly yields: Types;

  constructor(
    expression: string,
    focus: Types,
    private readonly definitions: Definitions,
  ) {
    const syntax = isTooComplex(expression) ? undefined : this.parsed(expression);
    this.yields = syntax && this.typesOf(syntax, focus);
  }

  private parsed(expression: string): Syntax | undefined {
    try {
      return parse(expression);
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      // On some faults, the parser stumbles over its own partial result.
      const reason = error instanceof TypeError ? '' : `: ${shortened(messageOf(error), 100)}`;
      this.faults.push(`This is not valid FHIRPath${reason}.`);
      return undefined;
    }
  }

  private typesOf(syntax: Syntax, focus: Types): Types {
    const { type, children = [] } = syntax;
    const [first, second] = children;
    if (type === 'ThisInvocation') return focus;
    if (first === undefined) return undefined;
    if (WRAPPERS.test(type)) return this.typesOf(first, focus);
    if (type === 'InvocationExpression' && second)
      return this.invoke(second, this.typesOf(first, focus));
    if (type === 'MemberInvocation' && /^[A-Z]/.test(nameOf(syntax))) return this.root(syntax);
    if (type.endsWith('Invocation')) return this.invoke(syntax, focus);
    const operands = children.map((child) => this.typesOf(child, focus));
    if (type === 'TypeExpression' && syntax.text === 'as') return this.named(second);
    if (type !== 'UnionExpression' || operands.includes(undefined)) return undefined;
    return [...new Set(operands.flatMap((types) => types ?? []))];
  }

  private root(syntax: Syntax): Types {
    if (this.definitions.isResourceType(nameOf(syntax))) this.roots.add(nameOf(syntax));
    else if (!/^(\w*Resource|Base)$/.test(nameOf(syntax)) && !this.named(syntax))
      this.faults.push(`${quoted(nameOf(syntax))} is no type of FHIR.`);
    return this.named(syntax);
  }

  /** An abstract type may turn out to be one with any element. */
  private named(syntax: Syntax | undefined): Types {
    const type = nameOf(syntax).replace(/^FHIR\./, '');
    return this.definitions.isType(type) && !type.endsWith('Resource') ? [type] : undefined;
  }

  private invoke(syntax: Syntax, input: Types): Types {
    const name = nameOf(syntax);
    if (syntax.type === 'MemberInvocation') return input && this.member(name, input);
    const [argument] = syntax.children?.[0]?.children?.[1]?.children ?? [];
    if (name === 'ofType' || name === 'as') return this.named(argument);
    if (name === 'extension') return ['Extension'];
    const selected = argument && ITERATORS.has(name) ? this.typesOf(argument, input) : undefined;
    if (name === 'select') return selected;
    return FILTERS.has(name) ? input : undefined;
  }

  private member(name: string, input: readonly string[]): Types {
    const { definitions } = this;
    const elements = input.map((type) =>
      elementsOf(definitions.structureOf(definitions.isPrimitive(type) ? 'Element' : type)),
    );
    const types = [...new Set(elements.flatMap((byName) => byName.get(name) ?? []))];
    if (types.length > 0)
      return types.some((type) => definitions.holdsResource(type)) ? undefined : types;
    if (name === 'value' && input.some((type) => definitions.isPrimitive(type))) return undefined;
    if (this.faults.length < MAX_FAULTS) {
      const advice = didYouMean(name, elements[0]?.keys() ?? []);
      this.faults.push(`${eitherOf(input)} has no element ${quoted(name)}.${advice}`);
    }
    return undefined;
  }
}
