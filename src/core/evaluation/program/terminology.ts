import { asObject, asString, objectsIn, ownEntry, type JsonObject } from '../../../fhir/json.js';
import { formatCanonical } from '../../../versioning/canonical.js';
import type { CodeSet } from '../../terminology/code-set.js';
import { Expander } from '../../terminology/expander.js';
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
  const count = codes.size;
  const expansion = asObject(resource.expansion);
  const [gap] = codes.open.values();
  if (gap === undefined) return { codes, fault: count === 0 ? 'has no codes' : undefined };
  if (count > 0 && expansion?.contains !== undefined) {
    const total = typeof expansion.total === 'number' ? ` of ${expansion.total}` : '';
    return { codes, warning: `has an expansion that is cut at ${count}${total} codes` };
  }
  if (resource.resourceType === 'CodeSystem')
    return { codes, fault: 'does not list all its codes' };
  if (objectsIn(asObject(resource.compose)?.include).length === 0) {
    return { codes, fault: 'has no codes' };
  }
  const fault = 'has no expansion, and its compose cannot be expanded from what is held';
  return { codes, fault: `${fault}. ${gap.message.slice(0, -1)}` };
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
    const holders = new Map<JsonObject | undefined, ProgramTerminology>();
    const parsed = new Map<ProgramTerminology, JsonObject>();
    const read = (held: ProgramTerminology): JsonObject => {
      const resource = parsed.get(held) ?? parse(held);
      parsed.set(held, resource);
      holders.set(resource, held);
      return resource;
    };
    const resource = read(root);
    if (resource.resourceType === 'CodeSystem') {
      const whole = { compose: { include: [{ system: asString(resource.url) ?? '' }] } };
      return judged(new Expander(() => resource).codesOf(whole), resource);
    }
    const expander = new Expander((type, canonical, from) => {
      const { terminology = {} } = holders.get(from) ?? {};
      const id = ownEntry(terminology, canonical) ?? ownEntry(terminology, `${canonical}|*`);
      const held = this.byId.get(id ?? '');
      const found = held && read(held);
      return found?.resourceType === type ? found : undefined;
    });
    return judged(expander.codesOf(resource), resource);
  }
}
