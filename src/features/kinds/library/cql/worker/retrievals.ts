import { asObject, asString, objectsIn, type JsonObject } from '../../../../../fhir/json.js';
import type { Identifier } from '../header.js';
import type { Code, Retrieval } from '../translation.js';
import { canonicalOf, type Outline } from './outline.js';
import { typeNamed } from './parameters.js';

type OutlineOfInclude = (include: Identifier) => Outline | undefined;

class RetrievalFinder {
  readonly found = new Map<string, Retrieval>();
  private readonly followed = new Set<JsonObject[]>();

  constructor(private readonly outlineOfInclude: OutlineOfInclude) {}

  follow(outline: Outline | undefined, name: unknown): void {
    const uses = outline?.uses.get(name);
    if (outline === undefined || uses === undefined || this.followed.has(uses)) return;
    this.followed.add(uses);
    for (const use of uses) {
      if (use.type === 'Retrieve') this.add(outline, use);
      else this.follow(this.homeOf(outline, use), use.name);
    }
  }

  private add(outline: Outline, retrieve: JsonObject): void {
    const filter = asObject(retrieve.codes) ?? {};
    const valueSet =
      filter.type === 'ValueSetRef'
        ? this.homeOf(outline, filter)?.valueSets.get(filter.name)
        : undefined;
    const retrieval = {
      type: typeNamed(retrieve.dataType),
      profile: asString(retrieve.templateId),
      codePath: asString(retrieve.codeProperty),
      valueSet: valueSet && canonicalOf(valueSet),
      codes: this.codesIn(outline, filter) ?? [],
    };
    this.found.set(JSON.stringify(retrieval), retrieval);
  }

  /** Nothing unless all of them are known before the CQL runs: a part would ask for too little data. */
  private codesIn(outline: Outline, node: JsonObject, type = node.type): Code[] | undefined {
    const home = this.homeOf(outline, node) ?? outline;
    const all = (nodes: unknown, as?: string) => {
      const lists = objectsIn(nodes).map((it) => this.codesIn(home, it, as));
      return lists.every((list) => list !== undefined) ? lists.flat() : undefined;
    };
    if (type === 'ToList' || type === 'ToConcept') return all(node.operand);
    if (type === 'List') return all(node.element);
    if (type === 'Property' && node.path === 'codes' && node.source) return all(node.source);
    if (type === 'ConceptRef') return all(home.concepts.get(node.name)?.code, 'CodeRef');
    const code = type === 'CodeRef' ? home.codes.get(node.name) : undefined;
    if (code === undefined) return undefined;
    const systemRef = asObject(code.codeSystem) ?? {};
    const system = this.homeOf(home, systemRef)?.codeSystems.get(systemRef.name);
    return [
      {
        system: asString(system?.id),
        version: asString(system?.version),
        code: asString(code.id) ?? '',
        display: asString(code.display),
      },
    ];
  }

  private homeOf(outline: Outline, { libraryName }: JsonObject): Outline | undefined {
    if (libraryName === undefined) return outline;
    const include = outline.includes.get(libraryName);
    return (
      include &&
      this.outlineOfInclude({
        name: asString(include.path) ?? '',
        version: asString(include.version),
      })
    );
  }
}

/** The data that a library's definitions retrieve, themselves or through the libraries they call. */
export function retrievalsOf(root: Outline, outlineOfInclude: OutlineOfInclude): Retrieval[] {
  const finder = new RetrievalFinder(outlineOfInclude);
  for (const name of root.uses.keys()) finder.follow(root, name);
  return [...finder.found.values()];
}
