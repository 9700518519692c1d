import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { sha256 } from '../../fhir/digest.js';
import { messageOf } from '../../fhir/errors.js';
import { CannotOpenDatabase } from './backend.js';

/** The ways to connect, as the parameters that make `pg` use each. */
const WAYS = {
  verified: { sslmode: 'verify-full' },
  'ca-verified': { sslmode: 'verify-ca', uselibpqcompat: 'true' },
  encrypted: { sslmode: 'no-verify' },
  plain: { sslmode: 'disable' },
};
type Way = keyof typeof WAYS;

const WEAKNESSES: Partial<Record<Way, string>> = {
  encrypted: "is encrypted, but the server's certificate is not checked",
  plain: 'is not encrypted',
};

/** What psql accepts for a mode, after the full check that `pg` makes for each of them. */
function waysFor(mode: string | undefined, hasRoot: boolean): Way[] {
  const encrypted = hasRoot ? 'ca-verified' : 'encrypted';
  if (mode === undefined) return ['encrypted', 'plain'];
  if (mode === 'allow' || mode === 'prefer') return ['verified', encrypted, 'plain'];
  if (mode === 'require') return ['verified', encrypted];
  return mode === 'verify-ca' && hasRoot ? ['verified', 'ca-verified'] : ['verified'];
}

/** A server that is not there, or that refuses the password, is not tried again in a weaker way. */
function isAboutTls(error: unknown): boolean {
  const { syscall, code, severity, message } = error as NodeJS.ErrnoException & {
    severity?: string;
  };
  // PostgreSQL gives this code where pg_hba.conf has no line for a connection, such as one with TLS.
  if (severity !== undefined) return code === '28000';
  return (
    !['connect', 'getaddrinfo', 'open'].includes(syscall ?? '') && !message.includes('timeout')
  );
}

export interface TlsChoice {
  /** The address, with parameters that leave no choice. */
  address: string;
  warning?: string | undefined;
}

/**
 * Finds the safest way to connect that both `sslmode` and the server allow. Once a server's
 * certificate has passed the full check, a file in `data` keeps any weaker way from being tried:
 * an attacker looks just like a server without such a certificate.
 */
export async function chooseTls(
  address: string,
  data: string,
  tryConnecting: (address: string) => Promise<void>,
): Promise<TlsChoice> {
  const [, place = address, search] = /^([^?]*)\?(.*)$/s.exec(address) ?? [];
  const query = new URLSearchParams(search);
  const mode = query.get('sslmode') ?? (process.env.PGSSLMODE || undefined);
  const isOfPg = query.has('uselibpqcompat') || (query.has('ssl') && !query.has('sslmode'));
  if (isOfPg || mode === 'disable' || mode === 'no-verify') return { address };

  const root = query.get('sslrootcert') ?? (process.env.PGSSLROOTCERT || undefined);
  const addressFor = (way: Way): string => {
    const all = new URLSearchParams({ ...Object.fromEntries(query), ...WAYS[way] });
    if (root === 'system') all.delete('sslrootcert');
    else if (root !== undefined && way !== 'plain') all.set('sslrootcert', root);
    return `${place}?${all.toString()}`;
  };
  const host = query.get('host') ?? /([^@/]*)(\/[^@]*)?$/.exec(place.replace(/^\w+:\/\//, ''))?.[1];
  if (/^(\/|%2f)/i.test(host || (process.env.PGHOST ?? '')))
    return { address: addressFor('plain') };

  // With a certificate in the address, `pg` asks for the full check even without a mode.
  const namesFiles = ['sslrootcert', 'sslcert', 'sslkey'].some((name) => query.has(name));
  const implied = namesFiles ? 'prefer' : undefined;
  const ways = waysFor(root === 'system' ? 'verify-full' : (mode ?? implied), root !== undefined);
  if (ways.length === 1) return { address: addressFor('verified') };

  const memo = join(
    data,
    `tls-verified-${sha256(`${host ?? ''} ${query.get('port') ?? ''}`).slice(0, 16)}`,
  );
  const failures: unknown[] = [];
  for (const way of ways) {
    try {
      await tryConnecting(addressFor(way));
    } catch (error) {
      if (!isAboutTls(error)) throw error;
      if (way === 'verified' && existsSync(memo))
        throw new CannotOpenDatabase(
          `Cannot open the PostgreSQL database: ${messageOf(error)}. Its certificate has passed the full check before, so nothing weaker is tried. If it has been replaced on purpose, delete ${memo}.`,
        );
      failures.push(error);
      continue;
    }
    if (way === 'verified') await remember(memo, data);
    const weakness = ways[0] === 'verified' ? WEAKNESSES[way] : undefined;
    return {
      address: addressFor(way),
      warning:
        weakness &&
        `The connection to PostgreSQL ${weakness}, as its sslmode allows. The full check failed: ${messageOf(failures[0])}. To demand it, use sslmode=verify-full.`,
    };
  }
  throw failures.at(-1);
}

/** A data folder that cannot be written is no reason not to start. */
const remember = (memo: string, data: string): Promise<void> =>
  mkdir(data, { recursive: true })
    .then(() => writeFile(memo, ''))
    .catch(() => undefined);
