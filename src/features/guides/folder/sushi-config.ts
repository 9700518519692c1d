import { parse } from 'yaml';
import { readDependency } from '../../../core/binding/imported-packages/package-dependencies.js';
import { messageOf } from '../../../fhir/errors.js';
import {
  asObject,
  asString,
  isObject,
  listOrNothing,
  withoutUndefined,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';
import { decodeText } from '../../../fhir/text/text.js';
import { FileFault, inFile } from './file-fault.js';

function mappingIn(file: string, bytes: Buffer): JsonObject {
  const text = inFile(file, () => decodeText(bytes));
  let config: unknown;
  try {
    // Every value stays text, so that the version 1.10 is not the number 1.1.
    config = parse(text, { schema: 'failsafe', logLevel: 'error' });
  } catch (error) {
    const [cause = ''] = messageOf(error).split('\n');
    throw new FileFault(file, `It is not valid YAML: ${cause.replace(/:$/, '')}. Mend it there.`);
  }
  if (isObject(config)) return config;
  throw new FileFault(
    file,
    'It must be a list of settings, such as "canonical: http://example.org/my-guide".',
  );
}

const dependsOnIn = (dependencies: unknown): JsonObject[] =>
  Object.entries(asObject(dependencies) ?? {}).map(([key, wanted]) => {
    const { name, version } = readDependency(
      key,
      asString(asObject(wanted)?.version ?? wanted) ?? '',
    );
    return {
      uri:
        asString(asObject(wanted)?.uri) ??
        `http://fhir.org/packages/${name}/ImplementationGuide/${name}`,
      packageId: name,
      version: version || undefined,
    };
  });

/** The ImplementationGuide that a `sushi-config.yaml` describes. SUSHI makes a fuller one, unless told not to. */
export function guideOfSushiConfig(file: string, bytes: Buffer): Resource {
  const config = mappingIn(file, bytes);
  const text = (value: unknown) => asString(value) || undefined;
  const canonical = text(config.canonical)?.replace(/\/+$/, '');
  if (canonical === undefined)
    throw new FileFault(
      file,
      'It has no canonical. Add one, such as "canonical: http://example.org/my-guide".',
    );

  if (Array.isArray(config.dependencies) && config.dependencies.length > 0)
    throw new FileFault(
      file,
      'Its dependencies are a list. Write each as "NAME: VERSION", without a dash.',
    );

  const id =
    text(config.id) ??
    text(config.packageId) ??
    canonical.replace(/^.*\//, '').replace(/[^\w.-]|_/g, '-');
  const [publisher] = [config.publisher].flat();
  return withoutUndefined({
    resourceType: 'ImplementationGuide',
    id,
    url: text(config.url) ?? `${canonical}/ImplementationGuide/${id}`,
    version: text(config.version),
    name: text(config.name) ?? id.replace(/\W/g, '_').replace(/^./, (first) => first.toUpperCase()),
    title: text(config.title),
    status: 'draft',
    experimental: config.experimental === undefined ? undefined : config.experimental === 'true',
    publisher: text(asObject(publisher)?.name ?? publisher),
    description: text(config.description),
    packageId: text(config.packageId) ?? id,
    license: text(config.license),
    fhirVersion: listOrNothing([config.fhirVersion].flat().flatMap((it) => text(it) ?? [])),
    dependsOn: listOrNothing(dependsOnIn(config.dependencies)),
  });
}
