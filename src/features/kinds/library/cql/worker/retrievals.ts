import { asObject, asString, objectsIn, type JsonObject } from '../../../../../fhir/json.js';
import type { Identifier } from '../header.js';
import type { Code, Retrieval } from '../translation.js';
import { canonicalOf, type Outline } from './outline.js';
import { typeNamed } from './parameters.js';

type OutlineOfInclude<Library> = (include: Identifier, from: Library) => Library | undefined;

/** Gathers what definitions use, themselves or through the definitions that they call. */
export class UseFinder<Library extends Outline> {
  readonly retrievals = new Map<string, Retrieval>();
  /** Each name with the library that declares it. */
  readonly parameters: [Library, unknown][] = [];
  readonly codes: Code[] = [];
  /** The urls of value sets and code systems. */
  readonly terminology = new Set<unknown>();
  private readonly followed = new Set<JsonObject[]>();

  constructor(private readonly outlineOfInclude: OutlineOfInclude<Library>) {}

  follow(outline: Library | undefined, name: unknown): void {
    const uses = outline?.uses.get(name);
    if (outline === undefined || uses === undefined || this.followed.has(uses)) return;
    this.followed.add(uses);
    for (const use of uses) {
      const home = this.homeOf(outline, use);
      if (use.type === 'Retrieve') this.add(outline, use);
      else if (use.type === 'ExpressionRef' || use.type === 'FunctionRef')
        this.follow(home, use.name);
      else if (home !== undefined) this.note(home, { ...use, libraryName: undefined });
    }
  }

  private note(home: Library, use: JsonObject): void {
    const { type, name } = use;
    if (type === 'ParameterRef') this.parameters.push([home, name]);
    if (type === 'ValueSetRef') this.terminology.add(home.valueSets.get(name)?.id);
    if (type === 'CodeSystemRef') this.terminology.add(home.codeSystems.get(name)?.id);
    for (const code of this.codesIn(home, use) ?? []) {
      this.codes.push(code);
      this.terminology.add(code.system);
    }
  }

  private add(outline: Library, retrieve: JsonObject): void {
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
    this.retrievals.set(JSON.stringify(retrieval), retrieval);
  }

  /** Nothing unless all of them are known before the CQL runs: a part would ask for too little data. */
  private codesIn(outline: Library, node: JsonObject, type = node.type): Code[] | undefined {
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

  private homeOf(outline: Library, { libraryName }: JsonObject): Library | undefined {
    if (libraryName === undefined) return outline;
    const include = outline.includes.get(libraryName);
    return (
      include &&
      this.outlineOfInclude(
        {
          name: asString(include.path) ?? '',
          version: asString(include.version),
        },
        outline,
      )
    );
  }
}

/** The data that a library's definitions retrieve, themselves or through the libraries they call. */
export function retrievalsOf(
  root: Outline,
  outlineOfInclude: OutlineOfInclude<Outline>,
): Retrieval[] {
  const finder = new UseFinder(outlineOfInclude);
  for (const name of root.uses.keys()) finder.follow(root, name);
  return [...finder.retrievals.values()];
}
