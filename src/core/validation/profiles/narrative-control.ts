import { Refusal } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { asString } from '../../../fhir/json.js';
import { XmlReader } from '../../../fhir/xml/reader.js';
import type { ElementNode } from '../element-node.js';
import type { FindingCollector } from '../finding-collector.js';
import type { ValueLimits } from './value-limits.js';

const MAX_DEPTH = 200;
const SOURCES = new Set([
  'boilerplate',
  'generated',
  'extension',
  'extensions',
  'additional',
  'original',
]);

interface Outline {
  /** Of the divs right inside the narrative. */
  languages: string[];
  /** The first text that no class around it gives a source. */
  unattributed?: string;
}

/** Nothing, for a narrative that is not well-formed. The base check reports that. */
function outlineOf(div: string): Outline | undefined {
  const outline: Outline = { languages: [] };
  const hasSource: boolean[] = [];
  try {
    new XmlReader(div, { maxDepth: MAX_DEPTH }).read({
      open({ local, attributes }) {
        const language = (attributes.lang ?? attributes['xml:lang'])?.value;
        if (hasSource.length === 1 && local === 'div' && language) outline.languages.push(language);
        const classes = attributes.class?.value.split(/\s+/) ?? [];
        hasSource.push(hasSource.at(-1) === true || classes.some((name) => SOURCES.has(name)));
      },
      close: () => hasSource.pop(),
      text(text) {
        if (hasSource.at(-1) === false && text.trim() !== '') outline.unattributed ??= text.trim();
      },
    });
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
  return outline;
}

function languageFault(control: string, sections: string[], { resource }: ElementNode) {
  if (control === '_no') return sections.length > 0 ? 'allows no language sections' : undefined;
  if (control === '_yes') return sections.length > 0 ? undefined : 'requires language sections';
  const wanted = control === '_resource' ? asString(resource.object?.language) : control;
  if (wanted === undefined) return undefined;
  const a = `${wanted.toLowerCase()}-`;
  const matches = (b: string) => a.startsWith(b) || b.startsWith(a);
  return sections.some((language) => matches(`${language.toLowerCase()}-`))
    ? undefined
    : `requires a section in the language ${quoted(wanted)}`;
}

/** Checks what HL7's extensions for narrative language and source control ask of a narrative. */
export function checkNarrativeControls(
  node: ElementNode,
  { narrativeLanguages, narrativeSource }: ValueLimits,
  profile: string,
  report: FindingCollector,
): void {
  if (narrativeLanguages === undefined && narrativeSource === undefined) return;
  const div = asString(node.type === 'xhtml' ? node.value : node.object?.div);
  const outline = div === undefined ? undefined : outlineOf(div);
  if (outline === undefined) return;
  const finding = { code: 'business-rule', path: node.path };
  for (const control of narrativeLanguages ?? []) {
    const fault = languageFault(control, outline.languages, node);
    if (fault === undefined) continue;
    const message = `${profile} ${fault} in this narrative. A section is a div with a lang attribute, right inside the outer div.`;
    report.add({ ...finding, severity: 'error', rule: 'narrative-language', message });
  }
  if (narrativeSource === undefined || outline.unattributed === undefined) return;
  const isMinor = narrativeSource === 'warning' || narrativeSource === 'information';
  report.add({
    ...finding,
    severity: isMinor ? narrativeSource : 'error',
    rule: 'narrative-source',
    message: `${profile} requires all narrative text to name its source in a class, such as boilerplate or generated. ${quoted(outline.unattributed)} has none.`,
  });
}
