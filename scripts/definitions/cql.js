// The FHIR model and FHIRHelpers that are built in, from HL7's "Using CQL with FHIR".
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inProject } from '../project.js';
import { resourcesOf } from './packages.js';

const PACKAGE = 'hl7.fhir.uv.cql';
const BUILT_IN = [
  { id: 'FHIR-ModelInfo', form: 'model', contentType: 'application/xml' },
  { id: 'FHIRHelpers', form: 'include', contentType: 'text/cql' },
];

/** Writes each Library with its one source attachment, and a list of them. */
export function distillCql(folder) {
  mkdirSync(folder, { recursive: true });
  const libraries = resourcesOf(PACKAGE, 'Library');
  const manifest = JSON.parse(readFileSync(inProject('node_modules', PACKAGE, 'package.json')));
  const list = BUILT_IN.map(({ id, form, contentType }) => {
    const { resourceType, url, version, name, content } = libraries.find((it) => it.id === id);
    const { data } = content.find((attachment) => attachment.contentType === contentType);
    const body = JSON.stringify({ resourceType, url, version, content: [{ contentType, data }] });
    writeFileSync(join(folder, `${name}.json`), body);
    const digest = createHash('sha256').update(Buffer.from(data, 'base64')).digest('hex');
    return {
      form,
      packageId: PACKAGE,
      packageVersion: manifest.version,
      name,
      url,
      version,
      digest,
    };
  });
  writeFileSync(join(folder, 'index.json'), JSON.stringify(list));
}
