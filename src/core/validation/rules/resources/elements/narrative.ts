import { quoted } from '../../../../../fhir/finding.js';
import { oncePer } from '../../../../../fhir/once-per.js';
import { describeNamespace, XHTML_NAMESPACE } from '../../../../../fhir/xml/namespaces.js';
import type { ElementNode } from '../../../element-node.js';
import type { Rule } from '../../rule.js';
import { reporterOf } from '../../reporter.js';
import { narrativeMarkupOf } from './narrative-markup.js';

const NOT_IN_A_URL = /[\s<>"{}\\^`]/;

const topOf = (node: ElementNode): ElementNode => (node.parent ? topOf(node.parent) : node);

/** The narratives of a document are shown as one page, so a link may lead into any of them. */
const anchorsIn = oncePer((top: ElementNode) => {
  const anchors = new Set<string>();
  top.walk((node) => {
    if (node.type === 'xhtml')
      for (const name of narrativeMarkupOf(node).anchors) anchors.add(name);
    else if (node.name === 'id' && typeof node.value === 'string') anchors.add(node.value);
  });
  return anchors;
});

function linkFaultOf(link: string, div: ElementNode): string | undefined {
  if (link.startsWith('data:') || link === '#') return undefined;
  if (link.startsWith('#')) {
    if (anchorsIn(topOf(div)).has(link.slice(1))) return undefined;
    return 'leads to no anchor, element or contained resource';
  }
  const character = NOT_IN_A_URL.exec(link.trim())?.[0];
  return character && `has ${quoted(character)}, which a URL must write as ${encodeURI(character)}`;
}

export const checkNarrative: Rule = (div, context) => {
  const { links, foreign } = narrativeMarkupOf(div);
  if (foreign) {
    const message = `${quoted(foreign.name)} is in ${describeNamespace(foreign.uri)}. A narrative needs xmlns="${XHTML_NAMESPACE}".`;
    reporterOf(context, 'narrative-namespace', 'structure')(div, message);
  }
  for (const link of links) {
    const fault = linkFaultOf(link, div);
    if (fault)
      reporterOf(context, 'narrative-link', 'value')(div, `The link ${quoted(link)} ${fault}.`);
  }
};
