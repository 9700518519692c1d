import { lineageOf, type Element } from '../../../fhir/elements.js';
import { asObject, asString, type JsonObject } from '../../../fhir/json.js';
import { CONFORMS_TO, type Edge } from './edge.js';
import { extensionsNamed, nameOfExtension } from './extensions.js';

const FOLLOWED_RELATIONS = new Set(['depends-on', 'composed-of', CONFORMS_TO]);

// The definitions type a pointer, but do not say whether it is needed. These tell of history,
// authorship or a parent, as an element's name or as an extension's.
const CITING_NAME =
  /(^|-)(replaces|partOf|derivedFrom(Canonical)?|citeAs|relatesTo|citedArtifact|author|custodian|referenceSource|generatedFrom|triggeredBy|artifactComment)$/;
const CITING_TYPES = new Set([
  'Annotation',
  'ElementDefinition.constraint',
  'ExtendedContactDetail',
  'Identifier',
  'Provenance',
  'Signature',
  'UsageContext',
]);

function cites({ type, name, value }: Element): boolean {
  // Contained Parameters are a manifest's pins, which choose versions and need nothing.
  if (CITING_TYPES.has(type) || (type === 'Parameters' && name === 'contained')) return true;
  return CITING_NAME.test(type === 'Extension' ? nameOfExtension(value as JsonObject) : name);
}

/** Where the id and extensions of a primitive are. */
function companionOf({ parent, key, index }: Element): JsonObject | undefined {
  const companion = asObject(parent?.value)?.[`_${key}`];
  return asObject(Array.isArray(companion) ? companion[index ?? 0] : companion);
}

const saysOwned = (holder: JsonObject | undefined): boolean =>
  extensionsNamed(holder, /^(artifact|crmi)-isOwned$/).some((it) => it.valueBoolean === true);

/** What the place of a pointer says about it. */
export function relationAt(pointer: Element): Pick<Edge, 'relation' | 'followed' | 'owned'> {
  const lineage = lineageOf(pointer);
  const related = asObject(lineage.find(({ type }) => type === 'RelatedArtifact')?.value);
  const usual = pointer.parent?.type === 'Meta' ? CONFORMS_TO : 'depends-on';
  const stated = related === undefined ? usual : (asString(related.type) ?? 'cites');
  const relation = FOLLOWED_RELATIONS.has(stated) && lineage.some(cites) ? 'cites' : stated;
  const followed = FOLLOWED_RELATIONS.has(relation);
  // A contained module definition repeats what others own.
  const mayOwn = followed && !lineage.some(({ name }) => name === 'contained');
  const holders = [asObject(pointer.parent?.value), companionOf(pointer)];
  return { relation, followed, owned: mayOwn && holders.some(saysOwned) };
}
