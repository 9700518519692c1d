import { asObject, asString, objectsIn, type JsonObject } from '../../../fhir/json.js';
import { formatCanonical } from '../../../versioning/canonical.js';
import type { CodeSet } from '../../terminology/code-set.js';
import { Expander } from '../../terminology/expansion.js';
import { EvaluationError } from '../evaluation-error.js';
import type { Program, ProgramTerminology } from '../program.js';
import type { Vocabulary } from '../values/value.js';

interface Expansion {
  codes: CodeSet;
  /** Why it cannot be used. */
  fault?: string | undefined;
  warning?: string | undefined;
}

const parse = ({ body }: ProgramTerminology) =>
  JSON.parse(new TextDecoder().decode(body)) as JsonObject;

const canonicalOf = ({ id, version }: Vocabulary) => formatCanonical(id, version);

function describe(vocabulary: Vocabulary): string {
  const kind = vocabulary.kind === 'ValueSet' ? 'value set' : 'code system';
  const [name, canonical] = [vocabulary.name, canonicalOf(vocabulary)];
  return `The ${kind} ${name === undefined ? canonical : `"${name}" (${canonical})`}`;
}

function judged(codes: CodeSet, resource: JsonObject): Expansion {
  const count = [...codes.listed.values()].reduce((sum, { size }) => sum + size, 0);
  const expansion = asObject(resource.expansion);
  if (codes.open.size === 0) return { codes, fault: count === 0 ? 'has no codes' : undefined };
  if (count > 0 && expansion?.contains !== undefined) {
    const total = typeof expansion.total === 'number' ? ` of ${expansion.total}` : '';
    return { codes, warning: `has an expansion that is cut at ${count}${total} codes` };
  }
  if (resource.resourceType === 'CodeSystem')
    return { codes, fault: 'does not list all its codes' };
  if (objectsIn(asObject(resource.compose)?.include).length === 0) {
    return { codes, fault: 'has no codes' };
  }
  return { codes, fault: 'has no expansion, and its compose cannot be expanded from what is held' };
}

/** The value sets and code systems of a program. Each is expanded when the CQL first reaches it. */
export class Terminology {
  private readonly byId: Map<string, ProgramTerminology>;
  private readonly byCanonical: Map<string, string>;
  private readonly expansions = new Map<string, Expansion>();

  constructor({ libraries, terminology }: Program) {
    this.byId = new Map(terminology.map((it) => [it.id, it]));
    this.byCanonical = new Map(libraries.flatMap((it) => Object.entries(it.terminology)));
  }

  /** For a value set that the CQL makes from a url, as FHIRHelpers.ToValueSet does. */
  idOf(canonical: string): string | undefined {
    return this.byCanonical.get(canonical);
  }

  codesOf(vocabulary: Vocabulary, warn: (text: string) => void): CodeSet {
    const held = this.byId.get(vocabulary.boundTo ?? '');
    if (held === undefined) throw new EvaluationError(`${describe(vocabulary)} is not held.`);
    const expansion = this.expansions.get(held.id) ?? this.expand(held);
    this.expansions.set(held.id, expansion);
    const { codes, fault, warning } = expansion;
    if (fault !== undefined) throw new EvaluationError(`${describe(vocabulary)} ${fault}.`);
    if (warning !== undefined) {
      warn(`${describe(vocabulary)} ${warning}. A code that it leaves out does not match.`);
    }
    return codes;
  }

  private expand(root: ProgramTerminology): Expansion {
    const resource = parse(root);
    const url = asString(resource.url) ?? '';
    const isSystem = resource.resourceType === 'CodeSystem';
    const whole = isSystem ? { compose: { include: [{ system: url }] } } : resource;
    // Each resource is asked for after one that names it, and brings its own bindings.
    const bindings = new Map(isSystem ? [[url, root.id]] : Object.entries(root.terminology));
    const expander = new Expander((type, canonical) => {
      if (type === 'ValueSet' && canonical === '') return whole;
      const held = this.byId.get(bindings.get(canonical) ?? '');
      for (const [named, id] of Object.entries(held?.terminology ?? {})) {
        if (!bindings.has(named)) bindings.set(named, id);
      }
      const found = held && parse(held);
      return found?.resourceType === type ? found : undefined;
    });
    return judged(expander.expand(''), resource);
  }
}
