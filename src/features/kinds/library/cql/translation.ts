// What passes between the server and the compiler's worker.
import type { Severity } from '../../../../fhir/finding.js';
import type { Syntax } from '../../../../fhir/text/media-type.js';
import type { CqlOptions } from './cql-options.js';
import type { Identifier, Position } from './header.js';

/** A library or a model, under the name and version by which it was asked for. */
export interface Supplied extends Identifier {
  digest: string;
}

export type ModelBodies = Map<string, Uint8Array>;

export interface SuppliedLibrary extends Supplied {
  /** The url of the namespace in which it was asked for. */
  system: string | undefined;
  cql: string;
  options: CqlOptions;
}

export interface TranslationJob {
  cql: string;
  options: CqlOptions;
  /** Each after those that it includes. */
  includes: SuppliedLibrary[];
  /** The url of each namespace that the CQL and its includes name. */
  namespaces: [name: string, url: string][];
  models: (Supplied & { position: number })[];
  /** The models' stored Libraries, by digest. They are megabytes, so they are sent only if the worker lacks them. */
  modelBodies?: ModelBodies;
}

export interface Diagnostic extends Position {
  severity: Severity;
  rule: string;
  message: string;
  endLine?: number | undefined;
  endColumn?: number | undefined;
  /** Set if the place is in an included library. */
  library?: Identifier | undefined;
}

export interface CqlParameter {
  name: string;
  use: 'in' | 'out';
  /** As CQL writes it, such as `List<FHIR.Encounter>`. */
  type: string;
}

export interface Code {
  system: string | undefined;
  version: string | undefined;
  code: string;
  display: string | undefined;
}

export interface Retrieval {
  type: string;
  profile: string | undefined;
  codePath: string | undefined;
  valueSet: string | undefined;
  codes: Code[];
}

export interface Terminology {
  kind: 'valueset' | 'codesystem';
  name: string;
  canonical: string;
}

export interface Output {
  elm: Record<Syntax, string>;
  parameters: CqlParameter[];
  retrievals: Retrieval[];
  terminology: Terminology[];
}

export interface Translation {
  diagnostics: Diagnostic[];
  /** Missing if there is an error. */
  output?: Output;
  /** The compiler broke off, perhaps for want of stack or memory, so another try may differ. */
  isBrokenOff?: boolean;
}

export interface ElmComparison {
  syntax: Syntax;
  stored: string;
  fresh: string;
}
