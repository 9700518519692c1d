import { quoted } from '../../../../fhir/finding.js';
import { stringifyJson } from '../../../../fhir/json.js';
import { runSandboxed, SandboxFailure, TimeBudget } from '../../../../fhir/sandbox/sandbox.js';
import type { Payload } from '../payload.js';
import { ActionError } from '../results.js';
import type { RunContext } from '../run-context.js';
import type { Value } from './operators.js';
import { selectTask } from './sandbox-tasks.js';
import type { Selection } from './selection-task.js';

/** A script gives FHIRPath as `expression`, and XPath or JSONPath as `path`. */
export interface Selector {
  expression?: string | undefined;
  path?: string | undefined;
}

function languageOf({
  expression,
  path = '',
}: Selector): Pick<Selection, 'language' | 'expression'> {
  if (expression !== undefined) return { language: 'FHIRPath', expression };
  if (path.startsWith('$')) return { language: 'JSONPath', expression: path };
  return /^\.[A-Za-z]/.test(path)
    ? { language: 'JSONPath', expression: `$${path}` }
    : { language: 'XPath', expression: path };
}

/** The body is converted to the syntax that the path is written for. */
export async function valuesIn(
  payload: Payload,
  selector: Selector,
  { fhir, maxExpressionMs }: RunContext,
): Promise<Value[]> {
  const { language, expression } = languageOf(selector);
  const body = language === 'FHIRPath' ? payload.resource : undefined;
  const text = body ? stringifyJson(body) : payload.textAs(language === 'XPath' ? 'xml' : 'json');
  const input: Selection = { language, expression, text, fhir };
  try {
    return await runSandboxed(selectTask, input, new TimeBudget(maxExpressionMs));
  } catch (error) {
    if (!(error instanceof SandboxFailure)) throw error;
    throw new ActionError(
      `The ${language} ${quoted(expression)} cannot be evaluated: ${error.message.slice(0, 300)}`,
    );
  }
}
