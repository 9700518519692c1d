import { BadParameter, Refusal } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';

const MAX_LINKS = 5;

/** One step of a chain, along a reference parameter. */
export interface ChainLink {
  /** With `_has`, it leads to the resources that hold the reference. */
  reverse: boolean;
  code: string;
  /** Of the resources that it leads to. */
  type: string | undefined;
}

/** A parameter's name: the links that it follows, and what it then asks for. */
export interface ParameterName {
  links: ChainLink[];
  code: string;
  modifier: string | undefined;
}

const REVERSE_LINK = /^_has:(?<type>[^:.]+):(?<code>[^:.]+):(?<rest>.+)$/s;
const FORWARD_LINK = /^(?<code>[^:.]+)(?::(?<type>[^:.]+))?\.(?<rest>.+)$/s;

export function parseParameterName(name: string): ParameterName {
  const links: ChainLink[] = [];
  for (let remaining = name; ;) {
    const reverse = /^_has(?![\w-])/.test(remaining);
    const { type, code, rest } =
      (reverse ? REVERSE_LINK : FORWARD_LINK).exec(remaining)?.groups ?? {};
    if (code === undefined || rest === undefined) {
      if (reverse)
        throw new BadParameter(`Write ${quoted(name)} as _has:TYPE:REFERENCE-PARAMETER:PARAMETER.`);
      const [, last = '', modifier] = /^([^:]*)(?::(.*))?$/s.exec(remaining) ?? [];
      return { links, code: last, modifier };
    }
    if (links.push({ reverse, code, type }) > MAX_LINKS) {
      throw new Refusal('bad-request', {
        code: 'too-costly',
        message: `The chain ${quoted(name)} is too deep: it is past the limit of ${MAX_LINKS} links, counting each _has.`,
      });
    }
    remaining = rest;
  }
}
