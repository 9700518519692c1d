import { asString, type JsonObject, type Resource } from '../../../fhir/json.js';

const FIELDS = ['resourceType', 'id', 'url', 'version', 'kind', 'type', 'supplements', 'content'];

export const indexFileOf = (folder: string): string => `${folder}/.index.json`;

export const indexEntryOf = (filename: string, resource: Resource): JsonObject => ({
  filename,
  ...Object.fromEntries(FIELDS.map((field) => [field, asString(resource[field])])),
});

export const indexWith = (files: JsonObject[]): JsonObject => ({ 'index-version': 2, files });
