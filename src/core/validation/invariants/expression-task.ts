// Runs in the sandbox's worker.
import { definitionsOf, type Definitions } from '../../../fhir/definitions.js';
import { messageOf } from '../../../fhir/errors.js';
import { fhirpath } from '../../../fhir/fhirpath-package.js';
import { quoted } from '../../../fhir/finding.js';
import { didYouMean } from '../../../fhir/near-names.js';
import { FHIR_RELEASES, type FhirRelease } from '../../../fhir/release.js';
import { eitherOf, shortened } from '../finding-collector.js';

export interface ExpressionQuestion {
  expression: string;
  /** What it is evaluated on. Without this, the names of elements are not checked. */
  types?: string[];
}

interface Syntax {
  type: string;
  text?: string;
  children?: Syntax[];
}

/** `undefined` where it cannot be told. */
type Types = string[] | undefined;

/** A value of one of these has more elements than the type itself. */
const ABSTRACT =
  /^(Base|(Domain|Canonical|Metadata)?Resource|(Backbone)?Element|(Data|Backbone|Primitive)Type)$/;
const ON_EACH_ITEM = new Set(['where', 'select', 'all', 'exists']);
const KEEP_TYPE = new Set(['where', 'first', 'last', 'single', 'tail', 'skip', 'take', 'distinct']);
/** Functions that HL7 defines and the fhirpath package may lack. */
const UNIMPLEMENTED = new Set(
  `conformsTo elementDefinition slice checkModifiers subsumes subsumedBy comparable precision
  hasExtension hasTemplateIdOf getResourceKey getReferenceKey repeatAll duration difference`.split(
    /\s+/,
  ),
);
/** The grammar reserves these words, but HL7's own engine reads them as names after a dot. */
const RESERVED_NAME = /\.(div|mod)\b/g;

class Fault extends Error {}

const nameOf = ({ text = '' }: Syntax): string => text.replaceAll('`', '');

/** The package exports no list of its functions. Only its error tells that it lacks one. */
function isFunction(name: string): boolean {
  if (UNIMPLEMENTED.has(name)) return true;
  try {
    void fhirpath().evaluate({}, `{}.\`${name}\`(1, 2, 3, 4)`);
    return true;
  } catch (error) {
    return !messageOf(error).startsWith('Not implemented');
  }
}

/** Follows the types through an expression, as far as they are certain. */
class NameCheck {
  constructor(private readonly definitions: Definitions) {}

  typesOf(syntax: Syntax, focus: Types): Types {
    const { type, children = [] } = syntax;
    const [first, second] = children;
    if (type === 'ThisInvocation') return focus;
    if (type === 'FunctionInvocation') return first && this.call(first, focus);
    if (type === 'MemberInvocation') {
      const name = nameOf(syntax);
      return /^[A-Z]/.test(name) ? this.named(name) : this.member(name, focus);
    }
    if (type === 'InvocationExpression' && first && second) {
      // Such as %terminologies, which has functions of its own.
      if (first.children?.[0]?.type === 'ExternalConstantTerm') return undefined;
      return this.typesOf(second, this.typesOf(first, focus));
    }
    const results = children.map((child) => this.typesOf(child, focus));
    if (type === 'TypeExpression')
      return syntax.text === 'as' ? this.named(second?.text) : undefined;
    return /^(Entire|Term|Indexer)Expression$|^(Invocation|Parenthesized)Term$/.test(type)
      ? results[0]
      : undefined;
  }

  private named(name = ''): Types {
    const type = name.replace(/^FHIR\./, '');
    return this.definitions.isType(type) ? [type] : undefined;
  }

  private member(name: string, types: Types): Types {
    const { definitions } = this;
    const isKnown = (type: string) => definitions.isType(type) && !ABSTRACT.test(type);
    if (types === undefined || types.length === 0 || !types.every(isKnown)) return undefined;
    if (name === 'value' && types.some((type) => definitions.isPrimitive(type))) return undefined;
    const members = types.flatMap((type) => [
      ...definitions.structureOf(definitions.isPrimitive(type) ? 'Element' : type).members.values(),
    ]);
    const found = members.filter((it) => it.name === name || it.element.name === name);
    if (found.length > 0) return [...new Set(found.map(({ type }) => type))];
    const advice = didYouMean(
      name,
      members.map(({ element }) => element.name),
    );
    throw new Fault(`names ${quoted(name)}, which is no element of ${eitherOf(types)}.${advice}`);
  }

  private call(call: Syntax, input: Types): Types {
    const name = nameOf(call);
    if (/^\w+$/.test(name) && !isFunction(name)) {
      throw new Fault(`calls ${quoted(name)}, which is no function of FHIRPath.`);
    }
    const parameters = call.children?.[1]?.children ?? [];
    if (name === 'ofType' || name === 'as') return this.named(parameters[0]?.text);
    for (const it of parameters) this.typesOf(it, ON_EACH_ITEM.has(name) ? input : undefined);
    if (name === 'extension') return ['Extension'];
    return KEEP_TYPE.has(name) ? input : undefined;
  }
}

function faultOf({ expression, types }: ExpressionQuestion, fhir: FhirRelease): string | undefined {
  let syntax: Syntax;
  try {
    syntax = fhirpath().parse(expression.replace(RESERVED_NAME, '.`$1`')) as Syntax;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    const [reason = ''] = messageOf(error).split(/ expecting |\n/);
    return `is not valid FHIRPath (${shortened(reason, 150)}).`;
  }
  try {
    new NameCheck(definitionsOf(fhir)).typesOf(syntax, types);
    return undefined;
  } catch (error) {
    if (error instanceof Fault) return error.message;
    // It is nested too deeply to follow.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

// Loading a module is free, but what a task loads counts against the request's budget.
for (const fhir of FHIR_RELEASES) faultOf({ expression: 'id.exists()', types: ['Basic'] }, fhir);

/** For each expression, the end of a sentence that says what is wrong with it. */
export const findExpressionFaults = (batch: {
  fhir: FhirRelease;
  questions: ExpressionQuestion[];
}): (string | undefined)[] => batch.questions.map((question) => faultOf(question, batch.fhir));
