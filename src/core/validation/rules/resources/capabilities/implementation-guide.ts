import { quoted } from '../../../../../fhir/finding.js';
import { asObject, asString } from '../../../../../fhir/json.js';
import { urlOf } from '../../../definitions/canonicals.js';
import type { ElementNode } from '../../../element-node.js';
import { shortened } from '../../../finding-collector.js';
import type { Rule, RuleContext } from '../../rule.js';
import { childOf, repeatsAmong, textOf } from '../node-values.js';
import { reporterOf } from '../../reporter.js';
import { checkProfileType } from './named-definitions.js';

const PACKAGE_ID = /^[a-z][\w-]*(\.[\w-]+)+$/i;
/** Also `current$branch`, and wildcards such as `1.2.x`. */
const PACKAGE_VERSION = /^[\w$*+-]+(\.[\w$*+-]+)*$/;

/** One guide may be published as a package for each FHIR version, such as `hl7.terminology.r4`. */
const familyOf = (packageId: string): string => packageId.replace(/\.r\d+b?$/, '');

const notAPackageId = (id: string): string =>
  `${quoted(id)} is no package id. Write two or more names with dots between them.`;

function checkDependency(dependency: ElementNode, guide: ElementNode, context: RuleContext): void {
  const report = reporterOf(context, 'guide-dependency');
  const [uri, packageId, version] = ['uri', 'packageId', 'version'].map((name) =>
    textOf(dependency, name),
  );
  if (packageId !== undefined && !PACKAGE_ID.test(packageId))
    report(dependency, notAPackageId(packageId));
  if (version !== undefined && !PACKAGE_VERSION.test(version))
    report(dependency, `${quoted(version)} is no version of a package.`);
  if (uri === undefined) return;
  const [url, pinned] = [urlOf(uri), uri.split('|')[1]];
  if (pinned && version !== undefined && pinned !== version)
    report(dependency, `The uri names the version ${quoted(pinned)}, not ${quoted(version)}.`);
  if (url === textOf(guide, 'url')) {
    if ((pinned ?? version) === textOf(guide, 'version'))
      report(dependency, 'A guide cannot depend on itself.');
    return;
  }
  const held = context.stored('ImplementationGuide', uri);
  const heldId = asString(held?.packageId);
  if (packageId !== undefined && heldId !== undefined && familyOf(packageId) !== familyOf(heldId))
    report(
      dependency,
      `${shortened(url)} is the package ${quoted(heldId)}, not ${quoted(packageId)}.`,
    );
  if (held === undefined && !url.includes('/ImplementationGuide/')) {
    const message = `${shortened(url)} looks like a guide's base. Name its ImplementationGuide: BASE/ImplementationGuide/ID.`;
    report(dependency, message, 'warning');
  }
}

const pagesIn = (holder: ElementNode): ElementNode[] =>
  holder.childrenNamed('page').flatMap((page) => [page, ...pagesIn(page)]);

function checkRepeats(guide: ElementNode, context: RuleContext): void {
  const report = reporterOf(context, 'guide-duplicate', 'duplicate');
  const definition = childOf(guide, 'definition');
  const repeats = [
    ...repeatsAmong(guide.childrenNamed('dependsOn'), (it) =>
      [textOf(it, 'packageId') ?? textOf(it, 'uri'), textOf(it, 'version')].join(' ').trim(),
    ),
    ...repeatsAmong(definition?.childrenNamed('resource') ?? [], ({ object }) =>
      asString(asObject(object?.reference)?.reference),
    ),
    ...repeatsAmong(
      definition ? pagesIn(definition) : [],
      (page) => textOf(page, 'name') ?? textOf(page, 'nameUrl'),
    ),
  ];
  for (const [at, name] of repeats) report(at, `${quoted(name)} is listed twice.`, 'warning');
}

export const checkImplementationGuide: Rule = (guide, context) => {
  const report = reporterOf(context, 'guide-definition');
  const packageId = childOf(guide, 'packageId');
  if (typeof packageId?.value === 'string' && !PACKAGE_ID.test(packageId.value))
    report(packageId, notAPackageId(packageId.value), 'warning');
  for (const global of guide.childrenNamed('global')) {
    for (const profile of global.childrenNamed('profile'))
      checkProfileType(profile, textOf(global, 'type'), context, report);
  }
  for (const dependency of guide.childrenNamed('dependsOn'))
    checkDependency(dependency, guide, context);
  checkRepeats(guide, context);
};
