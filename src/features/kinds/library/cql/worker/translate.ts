// Runs in the compiler's worker.
import { LRUCache } from 'lru-cache';
import { messageOf } from '../../../../../fhir/errors.js';
import { isError } from '../../../../../fhir/finding.js';
import { asString, objectsIn, type JsonObject } from '../../../../../fhir/json.js';
import { headerOf, quotedIn } from '../header.js';
import type { Diagnostic, Translation, TranslationJob } from '../translation.js';
import { withFingerprints } from './include-fingerprints.js';
import { outlineOf, terminologyOf } from './outline.js';
import { parametersOf } from './parameters.js';
import { retrievalsOf } from './retrievals.js';
import { Workspace } from './workspace.js';

const MAX_DIAGNOSTICS = 200;
const MAX_MESSAGE_LENGTH = 1000;
// The compiler reports some of what it catches as a fault of the CQL.
const ENGINE_LIMIT = /Maximum call stack size|Invalid (string|array) length|allocation failed/;

const workspaces = new LRUCache<string, Workspace>({ max: 2 });

const numberIn = (value: unknown) => (typeof value === 'number' ? value : undefined);

function diagnosticOf(note: JsonObject, { cql, includes }: TranslationJob): Diagnostic {
  const isSyntax = note.errorType === 'syntax';
  // The parser counts columns from 0, and the rest of the compiler from 1.
  const column = (value: unknown) => Math.max(1, (numberIn(value) ?? 0) + (isSyntax ? 1 : 0));
  const name = asString(note.libraryId);
  const isElsewhere =
    name !== undefined &&
    includes.some((it) => it.name === name) &&
    name !== headerOf(cql).library?.name;
  return {
    severity:
      note.errorSeverity === 'error'
        ? 'error'
        : note.errorSeverity === 'warning'
          ? 'warning'
          : 'information',
    rule: isSyntax ? 'cql-syntax' : 'cql-semantics',
    message: (asString(note.message) ?? 'The compiler gave no reason.').slice(
      0,
      MAX_MESSAGE_LENGTH,
    ),
    line: Math.max(1, numberIn(note.startLine) ?? 1),
    column: column(note.startChar),
    endLine: numberIn(note.endLine),
    endColumn: note.endChar === undefined ? undefined : column(note.endChar),
    library: isElsewhere ? { name, version: asString(note.libraryVersion) } : undefined,
  };
}

function diagnosticsOf(library: JsonObject, job: TranslationJob): Diagnostic[] {
  const notes = objectsIn(library.annotation).filter(({ type }) => type === 'CqlToElmError');
  const all = [
    ...notes.filter((it) => it.errorSeverity === 'error'),
    ...notes.filter((it) => it.errorSeverity !== 'error'),
  ]
    .slice(0, MAX_DIAGNOSTICS)
    .map((note) => diagnosticOf(note, job))
    .filter((it) => it.library === undefined || it.severity === 'error');
  return [...new Map(all.map((it) => [JSON.stringify(it), it])).values()];
}

/**
 * The compiler keeps only libraries that are sound, and would compile a broken one again for every
 * path that leads to it, which takes minutes. So each is tried by itself first, which is also
 * how each gets its own options.
 */
function faultsOfIncludes(workspace: Workspace, job: TranslationJob): Diagnostic[] {
  for (const { system, name, version, options, fingerprint } of withFingerprints(job.includes)) {
    if (workspace.reuse(fingerprint)) continue;
    const [namespace] = job.namespaces.find(([, url]) => url === system) ?? [];
    const qualifier = namespace === undefined ? '' : `${quotedIn('"', namespace)}.`;
    const cql = `library "A trial" include ${qualifier}${quotedIn('"', name)} ${version === undefined ? '' : `version ${quotedIn("'", version)}`} called Tried`;
    const translator = workspace.translateTrial(cql, options, fingerprint);
    const { library } = JSON.parse(translator.toJson()) as { library: JsonObject };
    const errors = diagnosticsOf(library, job).filter(isError);
    if (errors.length > 0)
      return errors.map((it) => ({ ...it, library: it.library ?? { name, version } }));
  }
  return [];
}

function translateIn(workspace: Workspace, job: TranslationJob): Translation {
  workspace.begin(job);
  const faults = faultsOfIncludes(workspace, job);
  if (faults.length > 0) return { diagnostics: faults };
  const translator = workspace.translate(job.cql, job.options);
  const json = translator.toJson();
  const { library } = JSON.parse(json) as { library: JsonObject };
  const diagnostics = diagnosticsOf(library, job);
  if (diagnostics.some(isError)) return { diagnostics };
  return {
    diagnostics,
    output: {
      elm: { json, xml: translator.toXml() },
      parameters: parametersOf(library),
      terminology: terminologyOf(library),
      retrievals: retrievalsOf(outlineOf(library), ({ name, version }) =>
        workspace.outlineOfInclude(translator, name, version),
      ),
    },
  };
}

/** Gives null if it needs the job again with `modelBodies`. */
export function translate(job: TranslationJob): Translation | null {
  const models = JSON.stringify([...new Set(job.models.map(({ digest }) => digest))].sort());
  const workspace =
    workspaces.get(models) ?? (job.modelBodies && new Workspace(job, job.modelBodies));
  if (workspace === undefined) return null;
  workspaces.set(models, workspace);
  try {
    const translation = translateIn(workspace, job);
    const isBrokenOff = translation.diagnostics.some(({ message }) => ENGINE_LIMIT.test(message));
    return { ...translation, isBrokenOff };
  } catch (error) {
    workspaces.delete(models);
    const message = `The compiler gave up on this CQL: ${messageOf(error).slice(0, MAX_MESSAGE_LENGTH)}`;
    return {
      diagnostics: [{ severity: 'error', rule: 'cql-semantics', message, line: 1, column: 1 }],
      isBrokenOff: true,
    };
  }
}
