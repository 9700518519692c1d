import { BadParameter } from '../../../../fhir/errors.js';
import { quoted } from '../../../../fhir/finding.js';

/** The base of a server under test, with no slash at its end. */
export function parseTarget(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (
    url === undefined ||
    !/^https?:$/.test(url.protocol) ||
    url.username ||
    url.password ||
    url.search ||
    url.hash
  ) {
    throw new BadParameter(
      `${quoted(text)} is no target. Give the http or https base of a FHIR server, with no user, query or fragment.`,
    );
  }
  return url.origin + url.pathname.replace(/\/+$/, '');
}

/** A server that decodes a path before it reads it would take these as a step up. */
const HIDDEN_STEP_UP = /(\/|%(25)*(2f|5c))(\.|%(25)*2e){2}($|[/;]|%(25)*(2f|5c|3b|00))/i;

/** Whether a url lies at or below one of the allowed bases. Hosts are compared by name, as written. */
export function isWithin(allowed: readonly string[], url: URL): boolean {
  if (
    url.username ||
    url.password ||
    !/^https?:$/.test(url.protocol) ||
    HIDDEN_STEP_UP.test(url.pathname)
  )
    return false;
  return allowed.some((base) => `${url.origin}${url.pathname}/`.startsWith(`${base}/`));
}
