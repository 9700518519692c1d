import { randomUUID } from 'node:crypto';
import { attachment, library } from '../../support/resources.js';

export const newName = (stem = 'Lib') => stem + randomUUID().slice(0, 8);

/** A draft whose CQL is its library line, then `lines`. */
export const cqlLibrary = (name, lines, { version = '1.0.0', ...fields } = {}) =>
  library({
    name,
    version,
    content: [
      attachment('text/cql', [`library ${name} version '${version}'`, ...lines].join('\n')),
    ],
    ...fields,
  });

export const modelXml = (name, version, element = 'weight') =>
  `<modelInfo xmlns="urn:hl7-org:elm-modelinfo:r1" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" name="${name}" version="${version}" url="http://example.org/${name}">
  <typeInfo xsi:type="ClassInfo" namespace="${name}" name="Visit" baseType="System.Any" retrievable="true" primaryCodePath="kind">
    <element name="kind" elementType="System.Code"/><element name="${element}" elementType="System.Integer"/>
  </typeInfo></modelInfo>`;

export const modelLibrary = (name, version, element) =>
  library({
    name,
    version,
    content: [attachment('application/xml', modelXml(name, version, element))],
  });

export const textIn = ({ content }, type) =>
  Buffer.from(content.find(({ contentType }) => contentType === type).data, 'base64').toString();
