import { quoted } from '../../../../../fhir/finding.js';
import { resolveLocally } from '../../../base/references.js';
import type { Rule } from '../../rule.js';
import { isAbsoluteUri } from '../addresses.js';
import { childOf, textOf } from '../node-values.js';
import { reporterOf } from '../../reporter.js';

const UUID = /^urn:uuid:[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;
const OID = /^urn:oid:[0-2](\.(0|[1-9]\d*))+$/;
const MAX_URN_LENGTH = 1000;
const URI_AS_IDENTIFIER = 'urn:ietf:rfc:3986';

function urnFaultOf(uri: string): string | undefined {
  const scheme = /^(?:urn:)?(uuid|oid):/.exec(uri)?.[1];
  if (scheme === undefined) return undefined;
  const [urn = ''] = uri.slice(0, MAX_URN_LENGTH).split(/[|#]/, 1);
  if (scheme === 'uuid')
    return UUID.test(urn) ? undefined : 'Write urn:uuid: and a UUID in lower case.';
  return OID.test(urn) ? undefined : 'Write urn:oid: and numbers with dots between them.';
}

export const checkUri: Rule = (node, context) => {
  const { value, name, parent, definitions } = node;
  if (typeof value !== 'string' || value === '') return;
  const fault = urnFaultOf(value);
  if (fault !== undefined)
    reporterOf(context, 'uri', 'value')(node, `${quoted(value)} is malformed. ${fault}`);
  const isOwnUrl = name === 'url' && definitions.isCanonicalType(parent?.type ?? '');
  if (isOwnUrl && !isAbsoluteUri(value))
    reporterOf(context, 'canonical', 'value')(node, `The url ${quoted(value)} must be absolute.`);
};

export const checkCanonical: Rule = (node, context) => {
  const report = reporterOf(context, 'canonical', 'value');
  const { value } = node;
  if (typeof value !== 'string' || value === '') return;
  if (value.startsWith('#')) {
    if (!resolveLocally(node, value)) report(node, `${quoted(value)} names no contained resource.`);
  } else if (!isAbsoluteUri(value)) {
    // R4's own examples write TYPE/ID, which HL7 gave up in R4B.
    const isR4Habit = node.definitions.fhir === 'r4' && /^[A-Z][A-Za-z]+\/[^/]+$/.test(value);
    const message = `${quoted(value)} is relative. A canonical is the whole url of its artifact.`;
    report(node, message, isR4Habit ? 'warning' : 'error');
  } else if (value.endsWith('|')) {
    report(node, `${quoted(value)} has no version after the "|".`);
  }
};

export const checkIdentifier: Rule = (identifier, context) => {
  const report = reporterOf(context, 'identifier', 'value');
  const [system, value] = [textOf(identifier, 'system'), textOf(identifier, 'value')];
  if (system && !isAbsoluteUri(system)) {
    const at = childOf(identifier, 'system') ?? identifier;
    report(at, `The system ${quoted(system)} must be an absolute URI.`);
  }
  if (system === URI_AS_IDENTIFIER && value && !isAbsoluteUri(value)) {
    const at = childOf(identifier, 'value') ?? identifier;
    // VSAC writes a bare OID in its value sets, which their users cannot change.
    const isOid = urnFaultOf(`urn:oid:${value}`) === undefined;
    const advice = isOid ? ' Put urn:oid: before it.' : '';
    const message = `${quoted(value)} must be an absolute URI, since the system is ${system}.`;
    report(at, message + advice, isOid ? 'warning' : 'error');
  }
};
