import type { Finding } from '../../../fhir/finding.js';
import {
  asObject,
  asString,
  isObject,
  isResource,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';

export interface Entry {
  index: number;
  fullUrl: string | undefined;
  resource: Resource;
}

export const pathOf = ({ index }: Entry): string => `Bundle.entry[${index}].resource`;

const RESTFUL = /^(https?:\/\/.*\/)[A-Z][A-Za-z]+\/[^/]+$/;
const isAbsolute = (reference: string): boolean => /^[a-z][a-z0-9+.-]*:/i.test(reference);

/** A message Bundle, however flawed, with its entries found the way FHIR resolves references. */
export class Message {
  readonly entries: Entry[];
  readonly header: Entry | undefined;
  private readonly byAddress = new Map<string, Entry[]>();

  constructor(readonly bundle: Resource) {
    this.entries = (Array.isArray(bundle.entry) ? bundle.entry : []).flatMap((entry, index) =>
      isObject(entry) && isResource(entry.resource)
        ? [{ index, fullUrl: asString(entry.fullUrl), resource: entry.resource }]
        : [],
    );
    this.header = this.entries.find(({ resource }) => resource.resourceType === 'MessageHeader');
    for (const entry of this.entries) {
      const { resourceType, id } = entry.resource;
      for (const address of new Set([
        entry.fullUrl,
        typeof id === 'string' ? `${resourceType}/${id}` : undefined,
      ])) {
        if (address !== undefined && !this.byAddress.get(address)?.push(entry))
          this.byAddress.set(address, [entry]);
      }
    }
  }

  resolve(reference: string, from: Entry): Entry | undefined {
    const [address = '', revision] = reference.replace(/#.*/s, '').split('/_history/');
    const base = isAbsolute(address) ? undefined : RESTFUL.exec(from.fullUrl ?? '')?.[1];
    const found = this.byAddress.get((base ?? '') + address) ?? this.byAddress.get(address);
    return found?.find(
      ({ resource }) =>
        revision === undefined || (asObject(resource.meta)?.versionId ?? revision) === revision,
    );
  }

  /** What makes a Bundle a message, whatever its definition. */
  shapeFindings(): Finding[] {
    const findings: Finding[] = [];
    const add = (rule: string, path: string, message: string) =>
      findings.push({ severity: 'error', code: 'structure', rule, path, message });
    if (this.bundle.type !== 'message')
      add(
        'message-type',
        'Bundle.type',
        `A message is a Bundle of type message, not ${asString(this.bundle.type) ?? 'one with no type'}.`,
      );
    if (this.header === undefined)
      add(
        'message-header',
        'Bundle.entry',
        'The Bundle has no MessageHeader. It must be the first entry.',
      );
    else if (this.header.index !== 0)
      add(
        'message-header',
        'Bundle.entry[0]',
        `The MessageHeader must be the first entry, but is entry[${this.header.index}].`,
      );
    return findings;
  }
}

/** The event of a header or of a definition, as `SYSTEM|CODE` or a uri. */
export function eventOf({ eventCoding, eventUri, eventCanonical }: JsonObject): string | undefined {
  const coding = asObject(eventCoding);
  return coding
    ? `${asString(coding.system) ?? ''}|${asString(coding.code) ?? ''}`
    : asString(eventUri ?? eventCanonical);
}

export function haveSameEvent(header: JsonObject, definition: JsonObject): boolean {
  const [sent, defined] = [eventOf(header), eventOf(definition)];
  // R5 lets a header name its EventDefinition with a version.
  return (
    defined !== undefined &&
    (sent === defined || asString(header.eventCanonical)?.split('|')[0] === defined)
  );
}
