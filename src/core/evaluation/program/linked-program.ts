import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { EvaluationError } from '../evaluation-error.js';
import type { Program, ProgramLibrary } from '../program.js';
import { ElmLibrary } from './elm-library.js';
import type { ElmDefinition } from './elm.js';
import { Terminology } from './terminology.js';

/** By the digest of the ELM, since the same CQL may compile differently against other includes. */
const parsed = new LRUCache<string, ElmLibrary>({ maxSize: 16_000_000 });

function parse(elm: string): ElmLibrary {
  const digest = createHash('sha256').update(elm).digest('base64');
  const library = parsed.get(digest) ?? new ElmLibrary(elm);
  parsed.set(digest, library, { size: elm.length });
  return library;
}

/** A library in one program, which decides what its includes and value sets are. */
export class LinkedLibrary {
  readonly id: string;
  readonly name: string;
  readonly elm: ElmLibrary;
  readonly terminology: ReadonlyMap<string, string>;
  readonly includes = new Map<string, LinkedLibrary>();

  constructor(source: ProgramLibrary, earlier: ReadonlyMap<string, LinkedLibrary>) {
    this.id = source.id;
    this.name = source.name;
    this.elm = parse(source.elm);
    this.terminology = new Map(Object.entries(source.terminology));
    for (const [position, alias] of this.elm.includeAliases.entries()) {
      const included = earlier.get(source.includes[position] ?? '');
      if (included !== undefined) this.includes.set(alias, included);
    }
  }

  /** The library that a reference with this `libraryName` points into. */
  resolve(alias: string | undefined): LinkedLibrary {
    const library = alias === undefined ? this : this.includes.get(alias);
    if (library !== undefined) return library;
    throw new EvaluationError(`${this.name} needs ${alias ?? ''}, which it does not include.`);
  }
}

/** A definition or a function, with the library that it is in. */
export interface Target {
  library: LinkedLibrary;
  definition: ElmDefinition;
}

export class LinkedProgram {
  readonly libraries: LinkedLibrary[];
  readonly root: LinkedLibrary;
  readonly terminology: Terminology;

  constructor(program: Program) {
    const linked = new Map<string, LinkedLibrary>();
    for (const source of program.libraries)
      linked.set(source.id, new LinkedLibrary(source, linked));
    this.libraries = [...linked.values()];
    const root = linked.get(program.libraries.at(-1)?.id ?? '');
    if (root === undefined) throw new Error('A program needs a library');
    this.root = root;
    this.terminology = new Terminology(program);
  }

  /** Every definition of the root that is no function. */
  get rootDefinitions(): Target[] {
    const library = this.root;
    return [...library.elm.definitions.values()].map((definition) => ({ library, definition }));
  }

  /** An included library may use another model, since a retrieve of its types is refused when it is reached. */
  checkModels(): void {
    for (const { name, elm } of this.libraries.toReversed()) {
      const model = elm.modelsWithoutData.find(
        (it) => elm === this.root.elm || it.startsWith('FHIR '),
      );
      if (model === undefined) continue;
      const named = model.startsWith('FHIR 5') ? `${model} (R5)` : model;
      throw new EvaluationError(
        `${name} uses the model ${named}, for which there is no data source. CQL runs on FHIR 4.0.1 (R4), and on models that compile to it, such as QI-Core and US Core.`,
      );
    }
  }
}
