import { attachmentOf } from '../../../../fhir/attachment.js';
import { BadParameter } from '../../../../fhir/errors.js';
import type { Resource } from '../../../../fhir/json.js';
import type { SourceFile } from '../../../packaging/index.js';
import { readModelSummary } from './model-info.js';
import { MODEL_INFO_NAMESPACE, modelInfoInJson } from './model-info-tree.js';

/** The Library that a bare ModelInfo file stands for, or nothing if the file is none. */
export function libraryFromModelInfo(
  { bytes, text, json, xmlRoot, fhir, base, status }: SourceFile,
  maxDepth: number,
): Resource | undefined {
  const isXml = xmlRoot?.name === 'modelInfo' && xmlRoot.namespace === MODEL_INFO_NAMESPACE;
  if (!isXml && (json === undefined || modelInfoInJson(json) === undefined)) return undefined;

  const syntax = isXml ? 'xml' : 'json';
  const { name, version, url } = readModelSummary(text, syntax, maxDepth);
  const root = base ?? url;
  if (!root)
    throw new BadParameter(`The ModelInfo ${name} has no url of its own. Give one with --base.`);
  return {
    resourceType: 'Library',
    id: `${name.replace(/[^A-Za-z0-9.-]/g, '-').slice(0, 54)}-ModelInfo`,
    url: `${root.replace(/\/$/, '')}/Library/${encodeURIComponent(name)}-ModelInfo`,
    version: version || undefined,
    name,
    title: `${name} ModelInfo`,
    status,
    type: {
      coding: [
        { system: 'http://terminology.hl7.org/CodeSystem/library-type', code: 'model-definition' },
      ],
    },
    content: [attachmentOf(bytes, `application/${syntax}`, fhir)],
  };
}
