import { messageOf } from '../../../fhir/errors.js';
import { perRelease } from '../../../fhir/per-release.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { effortLimitFor } from '../effort-limit.js';
import type { ElementNode } from '../element-node.js';
import { shortened, type FindingCollector } from '../finding-collector.js';
import { compileTest, type Surroundings, type Test } from './fhirpath.js';
import type { Invariant, InvariantResult } from './invariant.js';
import { remembering } from './remembered-test.js';

type Compiler = (expression: string, type: string, fhir: FhirRelease) => Test;

/** Evaluates invariants on the calling thread, and compiles each once for a type. */
export class Evaluator {
  private readonly testsOf = perRelease(() => new Map<string, Map<string, Test>>());

  constructor(private readonly compile: Compiler) {}

  evaluate(node: ElementNode, expression: string, surroundings?: Surroundings): InvariantResult {
    try {
      return this.testFor(node, expression)(node, surroundings);
    } catch (error) {
      return { failure: shortened(messageOf(error), 200) };
    }
  }

  private testFor({ type, definitions: { fhir } }: ElementNode, expression: string): Test {
    const tests = this.testsOf(fhir);
    let byType = tests.get(expression);
    if (byType === undefined) tests.set(expression, (byType = new Map<string, Test>()));
    let test = byType.get(type);
    if (test === undefined) {
      try {
        test = this.compile(expression, type, fhir);
      } catch (error) {
        // Parsing is slow, so an expression that does not parse is not tried again.
        test = () => {
          throw error;
        };
      }
      byType.set(type, test);
    }
    return test;
  }
}

/** For HL7's expressions alone. Many of them come out empty where they do not apply. */
export const hl7Evaluator = new Evaluator((expression, type, fhir) =>
  remembering(
    compileTest(expression, type, fhir, { emptyPasses: true, effortLimit: effortLimitFor }),
    expression,
  ),
);

const sentence = (text: string): string => (/[.!?]$/.test(text) ? text : `${text}.`);

export function reportResult(
  node: ElementNode,
  { key, severity, human, userSupplied }: Invariant,
  result: InvariantResult,
  report: FindingCollector,
): void {
  if (result === true) return;
  if (result === false) {
    const message = `Rule ${key} is not met: ${sentence(shortened(human.trim(), 600))}`;
    report.add({ severity, code: 'invariant', rule: key, path: node.path, message });
    return;
  }
  report.notChecked({
    severity: userSupplied ? 'warning' : 'information',
    rule: key,
    path: node.path,
    message: `Rule ${key} was not checked: ${sentence(result.failure)}`,
  });
}
