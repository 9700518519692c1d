// Writes the index that src/core/validation/base/base-rules.ts reads.
import { correctedExpression } from './errata.js';

const lastSegment = (url) => url.slice(url.lastIndexOf('/') + 1);
const orNothing = (list) => (list.length > 0 ? list : undefined);

const isBestPractice = ({ extension = [] }) =>
  extension.some(({ url, valueBoolean }) => url.endsWith('-bestpractice') && valueBoolean);

function invariantsOf(fhir, element) {
  return (element.constraint ?? [])
    .filter(({ key, expression }) => expression !== undefined && key !== 'ele-1')
    .map((constraint) => ({
      key: constraint.key,
      severity: isBestPractice(constraint) ? 'information' : constraint.severity,
      human: constraint.human,
      expression: correctedExpression(fhir, constraint),
    }));
}

function targetsOf({ targetProfile = [] }) {
  const types = targetProfile.map(lastSegment);
  return types.includes('Resource') ? undefined : orNothing(types);
}

const byType = (element, pick) => {
  const entries = (element.type ?? []).map((type) => [type.code, pick(type)]);
  const picked = entries.filter(([, value]) => value !== undefined);
  return picked.length > 0 ? Object.fromEntries(picked) : undefined;
};

/** Snapshots repeat a type's invariants on every element of that type. One copy is kept. */
function elementRules(fhir, element, invariants) {
  const inherited = (element.type ?? []).flatMap(({ code }) => invariants[code] ?? []);
  const rules = {
    invariants: orNothing(
      invariantsOf(fhir, element).filter(({ key }) => !inherited.some((it) => it.key === key)),
    ),
    valueSet: element.binding?.strength === 'required' ? element.binding.valueSet : undefined,
    extensible: element.binding?.strength === 'extensible' ? element.binding.valueSet : undefined,
    suggested: ['preferred', 'example'].includes(element.binding?.strength)
      ? element.binding.valueSet
      : undefined,
    targets: byType(element, targetsOf),
    profile: byType(element, (type) => type.profile?.[0]),
  };
  return Object.values(rules).some(Boolean) ? rules : undefined;
}

export function distillBaseRules(fhir, structureDefinitions) {
  const types = structureDefinitions.filter(
    ({ derivation, kind }) => derivation !== 'constraint' && kind !== 'logical',
  );
  const byName = new Map(types.map((definition) => [definition.type, definition]));
  const parents = {};
  for (const { type, baseDefinition } of types) {
    if (baseDefinition !== undefined) parents[type] = lastSegment(baseDefinition);
  }

  const invariants = {};
  for (const { type } of types) {
    const byKey = new Map();
    for (let name = type; byName.has(name); name = parents[name]) {
      for (const invariant of invariantsOf(fhir, byName.get(name).snapshot.element[0])) {
        if (!byKey.has(invariant.key)) byKey.set(invariant.key, invariant);
      }
    }
    invariants[type] = orNothing([...byKey.values()]);
  }

  const elements = {};
  for (const { snapshot, kind } of types) {
    if (kind === 'primitive-type') continue;
    for (const element of snapshot.element.slice(1)) {
      const code = element.type?.[0].code;
      if (code === 'BackboneElement' || code === 'Element') {
        // A backbone element is a type of its own, which other elements may refer to.
        parents[element.path] = code;
        invariants[element.path] = orNothing(invariantsOf(fhir, element));
      } else {
        elements[element.path.replace('[x]', '')] = elementRules(fhir, element, invariants);
      }
    }
  }
  return { parents, invariants, elements };
}
