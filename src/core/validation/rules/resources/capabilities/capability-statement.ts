import { quoted } from '../../../../../fhir/finding.js';
import { asString } from '../../../../../fhir/json.js';
import { FHIR_VERSIONS } from '../../../../../fhir/release.js';
import type { ElementNode } from '../../../element-node.js';
import { shortened } from '../../../finding-collector.js';
import type { Rule, RuleContext } from '../../rule.js';
import { childOf, repeatsAmong, textOf } from '../node-values.js';
import { reporterOf } from '../../reporter.js';
import { appliesTo, checkProfileType, definitionNamedBy } from './named-definitions.js';

function checkSearchParams(holder: ElementNode, context: RuleContext): void {
  const report = reporterOf(context, 'capability-search');
  const resourceType = textOf(holder, 'type');
  for (const parameter of holder.childrenNamed('searchParam')) {
    const at = childOf(parameter, 'definition');
    const definition = definitionNamedBy(at, 'SearchParameter', context);
    if (definition === undefined) continue;
    const name = quoted(textOf(parameter, 'name') ?? '');
    const [type, defined] = [textOf(parameter, 'type'), asString(definition.type)];
    if (type !== undefined && defined !== undefined && type !== defined) {
      const types = `${shortened(type, 20)} here, but ${shortened(defined, 20)}`;
      report(parameter, `The search parameter ${name} has the type ${types} in its definition.`);
    }
    if (resourceType !== undefined && !appliesTo(definition, resourceType, holder)) {
      const message = `The definition of ${name} does not apply to ${shortened(resourceType)}.`;
      report(parameter, message, 'warning');
    }
  }
}

function checkRepeats(holder: ElementNode, list: string, key: string, context: RuleContext): void {
  const report = reporterOf(context, 'capability-duplicate', 'duplicate');
  // Operations on different types may share a name.
  const keyOf = (it: ElementNode) => [textOf(it, key), textOf(it, 'definition')].join(' ');
  for (const [at] of repeatsAmong(holder.childrenNamed(list), keyOf))
    report(at, `The ${list} ${quoted(textOf(at, key) ?? '')} is listed twice.`, 'warning');
}

/** Each FHIR version has its own search parameters, and only this one's are at hand. */
function isAboutItsOwnVersion(statement: ElementNode): boolean {
  const [stated, own] = [
    textOf(statement, 'fhirVersion'),
    FHIR_VERSIONS[statement.definitions.fhir],
  ];
  return stated === undefined || stated.startsWith(own.slice(0, 3));
}

export const checkCapabilityStatement: Rule = (statement, context) => {
  const report = reporterOf(context, 'capability-profile');
  for (const rest of statement.childrenNamed('rest')) {
    const resources = rest.childrenNamed('resource');
    checkRepeats(rest, 'searchParam', 'name', context);
    for (const holder of [rest, ...resources]) {
      checkRepeats(holder, 'interaction', 'code', context);
      checkRepeats(holder, 'operation', 'name', context);
      if (isAboutItsOwnVersion(statement)) checkSearchParams(holder, context);
    }
    for (const resource of resources) {
      for (const at of resource.children.filter(({ name }) => /^(supportedP|p)rofile$/.test(name)))
        checkProfileType(at, textOf(resource, 'type'), context, report);
    }
  }
};
