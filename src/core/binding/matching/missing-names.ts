// Says why an `include` or a model cannot be found, and what to do about it.
import { quoted } from '../../../fhir/finding.js';
import { labelOf, type FhirRelease } from '../../../fhir/release.js';
import { describeResource } from '../../artifacts/stored-resource.js';
import { canonicalOf, type Match } from '../dependency.js';
import type { CqlName, Edge } from '../graph/edge.js';
import type { NamedResource } from '../graph/graph.repository.js';
import { allBuiltIns } from './built-ins.js';

const MOST_NAMED = 50;
const MODELS_OF_HL7 = new Set(['FHIR', 'QDM', 'QICore', 'QUICK', 'USCore']);

export const describeCqlName = ({ namespace, name, version }: CqlName): string =>
  (namespace === undefined ? name : `${namespace}.${name}`) +
  (version === undefined ? '' : ` version '${version}'`);

const listOf = (items: readonly string[]): string =>
  [...new Set(items)].slice(0, MOST_NAMED).join(', ');

const builtInVersions = (form: string, name: string): string[] =>
  allBuiltIns().flatMap((it) => (it.form === form && it.name === name ? it.version : []));

function howToImportModel({ name, version }: CqlName): string {
  const file = `${name.toLowerCase()}-modelinfo-${version ?? 'VERSION'}.xml`;
  const where = MODELS_OF_HL7.has(name)
    ? `It is published as ${file} at https://github.com/cqframework/clinical_quality_language`
    : 'A model is published with the guide that defines it, and the common ones at https://github.com/cqframework/clinical_quality_language';
  return `${where}. An admin imports it with: canonry import --as-released ${file}`;
}

function ofModel(wanted: CqlName, fhir: FhirRelease, near: readonly NamedResource[]): Match {
  const { name, version = '' } = wanted;
  const held = near.filter(({ offer }) => offer?.form === 'model' && offer.name === name);
  const versions = [
    ...held.map(({ offer }) => offer?.version ?? '(no version)'),
    ...builtInVersions('model', name),
  ];
  const fault =
    versions.length === 0
      ? `No Library in FHIR ${labelOf(fhir)} holds a ModelInfo named ${quoted(name)}.`
      : `The ModelInfo ${name} has no version ${quoted(version)}. Its versions are: ${listOf(versions)}.`;
  return { reason: `${fault} ${howToImportModel(wanted)}`, nearMisses: held };
}

function ofInclude(wanted: CqlName, fhir: FhirRelease, near: readonly NamedResource[]): Match {
  const { name, version } = wanted;
  const cqlOf = ({ key }: NamedResource) =>
    near.find((it) => it.key === key && it.offer?.form === 'include')?.offer;
  const all = [...new Map(near.map((library) => [library.key, library])).values()];
  const named = all.filter((library) => library.name === name);
  const misnamed = all.filter((library) => library.name !== name && cqlOf(library)?.name === name);
  const versions = [
    ...named.map((library) => library.version || '(no version)'),
    ...builtInVersions('include', name),
  ];

  const exact = named.find((library) => (version ?? library.version) === library.version);
  const declared = exact && cqlOf(exact);
  let fault = `The Library ${name} has no version ${quoted(version ?? '')}. Its versions are: ${listOf(versions)}.`;
  if (versions.length === 0)
    fault = `No Library in FHIR ${labelOf(fhir)} has the name ${quoted(name)}.`;
  if (exact !== undefined)
    fault = `${describeResource(exact)} holds ${declared ? `the CQL of ${describeCqlName(declared)}` : `no CQL that calls itself ${name}`}.`;
  const hints = misnamed
    .slice(0, 3)
    .map(
      (library) =>
        `${describeResource(library)} holds CQL of that name, but ${library.name === null ? 'has no name' : `is named ${quoted(library.name)}`}. Set its Library.name to ${quoted(name)}.`,
    );
  return { reason: [fault, ...hints].join(' '), nearMisses: [...named, ...misnamed] };
}

/** `near` is all that is indexed under the name, and `fitting` what would do but for the namespace. */
export function explainMissingName(
  edge: Edge,
  fhir: FhirRelease,
  near: readonly NamedResource[],
  fitting: readonly NamedResource[],
  isNamespaceKnown: boolean,
): Match {
  const wanted = edge.cql as CqlName;
  if (fitting.length === 0) {
    const { reason, nearMisses } = (edge.form === 'model' ? ofModel : ofInclude)(
      wanted,
      fhir,
      near,
    );
    return { reason, nearMisses: nearMisses?.slice(0, 10) };
  }
  const [namespace, held] = [quoted(wanted.namespace ?? ''), listOf(fitting.map(canonicalOf))];
  return {
    reason: isNamespaceKnown
      ? `The package ${namespace} does not have it. Outside that package there is: ${held}.`
      : `No package or guide here has the id ${namespace}, and several urls have that name: ${held}. Import the package.`,
    nearMisses: fitting.slice(0, 10),
  };
}
