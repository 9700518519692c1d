// Writes the index that src/core/search/parameters.ts reads. HL7's expressions are nearly all plain paths,
// so they are compiled to steps here: the server then follows them with each value's type in hand,
// which the fhirpath package cannot give for R4B.

const STEPS = [
  [/^\.(?:ofType|as)\((\w+)\)/, (type) => [{ ofType: type }]],
  [/^\.where\(resolve\(\) is (\w+)\)/, (type) => [{ refersTo: type }]],
  [/^\.where\((\w+) ?= ?'([^']*)'\)/, (name, equals) => [{ where: name, equals }]],
  [/^\.extension\('([^']*)'\)/, (equals) => [{ child: 'extension' }, { where: 'url', equals }]],
  [/^\.(\w+)(?![\w(])/, (child) => [{ child }]],
  [/^\[0\]/, () => [{ first: true }]],
];

const OWN_COLUMNS_OR_NOT_SERVED = /^_(?!tag$|profile$|security$|source$|language$)/;
const NAME_EXTENSION = 'http://hl7.org/fhir/StructureDefinition/artifact-name';

/** Every artifact can be found by these, even where HL7 defines the element but no parameter. */
const ARTIFACT_PARAMETERS = {
  url: 'uri',
  version: 'token',
  status: 'token',
  name: 'string',
  title: 'string',
  publisher: 'string',
  date: 'date',
};

/** Nothing, if the path uses more of FHIRPath than the steps cover. */
function compilePath(path) {
  const steps = [];
  for (let rest = path; rest !== '';) {
    const [pattern, stepsFrom] = STEPS.find(([candidate]) => candidate.test(rest)) ?? [];
    if (pattern === undefined) return undefined;
    const [matched, ...groups] = pattern.exec(rest);
    steps.push(...stepsFrom(...groups));
    rest = rest.slice(matched.length);
  }
  return steps;
}

/** The paths of a union that start at `type`, or at no type. */
function compile(expression, type) {
  const paths = expression
    .split('|')
    .map((branch) => branch.trim().replace(/ as (\w+)/g, '.ofType($1)'))
    .map((branch) =>
      branch.replace(/^\((.*?\.ofType\(\w+\)|[\w.]+)\)/, '$1').replace(/^\((.*)\)$/, '$1'),
    )
    .flatMap((branch) => {
      const root = /^[A-Z]\w*/.exec(branch)?.[0];
      if (root === undefined) return [compilePath(`.${branch}`)];
      return root === type || root === 'Resource' ? [compilePath(branch.slice(root.length))] : [];
    });
  return paths.length > 0 && !paths.includes(undefined) ? paths : undefined;
}

const SEARCH_TYPES = {
  canonical: 'reference',
  CodeableConcept: 'token',
  boolean: 'token',
  Period: 'date',
};

/** Some of R5's components name a definition that was never published. Their element's type tells. */
function typeOfElement(path, { structures }) {
  const [root, ...names] = path.replace(/\.ofType.*/, '').split('.');
  const typeOf = (owner, name) =>
    structures[owner]?.find((element) => element.name === name)?.types[0];
  return SEARCH_TYPES[names.reduce(typeOf, root)];
}

function distillParameter(parameter, type, byUrl, structures) {
  const { code, url, target, expression } = parameter;
  const paths = compile(expression, type);
  const components = parameter.component?.map((component) => ({
    type:
      byUrl.get(component.definition)?.type ??
      typeOfElement(`${expression}.${component.expression}`, structures),
    paths: compile(component.expression),
  }));
  if (!paths || components?.some((component) => !component.type || !component.paths)) return [];
  // R5 makes _profile a reference. As a uri it means the same in every release, but is not R5's.
  const kind = code === '_profile' ? 'uri' : parameter.type;
  return [
    { code, url: kind === parameter.type ? url : undefined, type: kind, paths, target, components },
  ];
}

function addOwnParameters(parameters, type, { resources, structures }) {
  const has = (name) => structures[type].some((element) => element.name === name);
  const find = (code) => parameters.find((parameter) => parameter.code === code);
  for (const [code, kind] of Object.entries(resources[type].canonical ? ARTIFACT_PARAMETERS : {})) {
    if (has(code) && !find(code)) parameters.push({ code, type: kind, paths: [[{ child: code }]] });
  }
  if (!has('name') && has('extension')) {
    const path = compilePath(`.extension('${NAME_EXTENSION}').value`);
    if (find('name')) find('name').paths.push(path);
    else parameters.push({ code: 'name', type: 'string', paths: [path] });
  }
}

/** A `code` element has no system of its own: it is that of its value set, if there is just one. */
function codeSystemsOf(structureDefinitions, valueSets) {
  const systemOf = new Map(
    valueSets.map(({ url, compose }) => {
      const systems = new Set(compose?.include.map(({ system }) => system));
      return [url, systems.size === 1 ? [...systems][0] : undefined];
    }),
  );
  const elements = structureDefinitions
    .filter(({ derivation }) => derivation === 'specialization')
    .flatMap(({ snapshot }) => snapshot?.element ?? [])
    .filter(({ type, binding }) => type?.[0].code === 'code' && binding?.strength === 'required');
  return Object.fromEntries(
    elements.map(({ path, binding }) => [path, systemOf.get(binding.valueSet?.split('|')[0])]),
  );
}

export function distillSearchParameters({
  searchParameters,
  structureDefinitions,
  valueSets,
  structures,
}) {
  const byUrl = new Map(searchParameters.map((parameter) => [parameter.url, parameter]));
  const served = searchParameters.filter(
    ({ id, code, type, expression }) =>
      expression &&
      type !== 'special' &&
      !/^example|-extensions-|-genetic-/.test(id) &&
      !OWN_COLUMNS_OR_NOT_SERVED.test(code),
  );
  const basedOn = (type) =>
    served
      .filter(({ base }) => base?.includes(type))
      .flatMap((parameter) => distillParameter(parameter, type, byUrl, structures));
  const types = {};
  for (const type of Object.keys(structures.resources)) {
    types[type] = basedOn(type);
    addOwnParameters(types[type], type, structures);
  }
  return {
    common: basedOn('Resource'),
    types,
    codeSystems: codeSystemsOf(structureDefinitions, valueSets),
  };
}
