import { quoted } from '../../../fhir/finding.js';
import { asString, objectsIn, type JsonObject, type Resource } from '../../../fhir/json.js';
import { valuesIn } from './assertions/selection.js';
import type { Fixtures } from './fixtures.js';
import { BUILT_IN_VARIABLES, PLACEHOLDER } from './placeholders.js';
import { Mismatch, Unsupported } from './results.js';
import type { RunContext } from './run-context.js';

const MAX_FILLED_LENGTH = 64 * 1024 * 1024;

/** A script's variables. Each is evaluated when it is used, as FHIR asks. */
export class Variables {
  private readonly declared: Map<unknown, JsonObject>;

  constructor(
    script: Resource,
    private readonly fixtures: Fixtures,
    private readonly context: RunContext,
  ) {
    this.declared = new Map(
      objectsIn(script.variable).map((variable) => [variable.name, variable]),
    );
  }

  async fill(text: string, escape = (value: string) => value): Promise<string> {
    const values = new Map<string, string>();
    let length = text.length;
    for (const [, name = ''] of text.matchAll(PLACEHOLDER)) {
      const value = values.get(name) ?? escape(await this.valueOf(name));
      values.set(name, value);
      if ((length += value.length) > MAX_FILLED_LENGTH)
        throw new Mismatch('The text is too long once its variables are filled in.');
    }
    return text.replace(PLACEHOLDER, (_, name: string) => values.get(name) ?? '');
  }

  private async valueOf(name: string): Promise<string> {
    const variable = this.declared.get(name);
    const given =
      this.context.variables.get(name) ?? (variable ? undefined : BUILT_IN_VARIABLES.get(name)?.());
    if (given !== undefined) return given;
    if (variable === undefined)
      throw new Unsupported(
        `\${${name}} is neither a variable of the script nor one that this runner provides.`,
      );

    const fallback = asString(variable.defaultValue);
    const isComputed = (variable.headerField ?? variable.expression ?? variable.path) !== undefined;
    if (!isComputed && fallback === undefined)
      throw new Unsupported(`The variable ${quoted(name)} has no value. Give it one for the run.`);
    const value = isComputed
      ? await this.computed(variable).catch((error: unknown) => {
          if (
            fallback === undefined ||
            !(error instanceof Mismatch || error instanceof Unsupported)
          )
            throw error;
          return undefined;
        })
      : undefined;
    if ((value ?? fallback) === undefined)
      throw new Mismatch(`The variable ${quoted(name)} selects nothing.`);
    return value ?? fallback ?? '';
  }

  private async computed({
    sourceId,
    headerField,
    expression,
    path,
  }: JsonObject): Promise<string | undefined> {
    const source = this.fixtures.get(sourceId);
    if (typeof headerField === 'string') return source.headers?.get(headerField.toLowerCase());
    return (
      await valuesIn(
        source.payload,
        { expression: asString(expression), path: asString(path) },
        this.context,
      )
    )[0]?.toString();
  }
}
