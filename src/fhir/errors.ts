import { describeFindings, type Finding } from './finding.js';

/** Why a request is refused. Each API maps these to its own protocol in one place. */
export type RefusalKind =
  | 'bad-request'
  | 'unauthenticated'
  | 'forbidden'
  | 'not-found'
  | 'method-not-allowed'
  | 'not-acceptable'
  | 'conflict'
  | 'gone'
  | 'precondition-failed'
  | 'too-large'
  | 'unsupported-media-type'
  | 'invalid'
  | 'too-many-requests'
  | 'unavailable';

/** An error whose cause lies with the caller, and whose message is written for them. */
export class Refusal extends Error {
  readonly findings: readonly Finding[];

  constructor(
    readonly kind: RefusalKind,
    cause: Omit<Finding, 'severity'> | readonly Finding[],
  ) {
    const findings: readonly Finding[] =
      'message' in cause ? [{ severity: 'error', ...cause }] : cause;
    super(describeFindings(findings));
    this.name = new.target.name;
    this.findings = findings;
  }
}

/** Bytes that are not the JSON, XML or text that they should be. */
export class Unreadable extends Refusal {
  constructor(message: string) {
    super('bad-request', { code: 'structure', message });
  }
}

export class BadParameter extends Refusal {
  constructor(message: string) {
    super('bad-request', { code: 'invalid', message });
  }
}

export class NotSupported extends Refusal {
  constructor(message: string, kind: RefusalKind = 'bad-request') {
    super(kind, { code: 'not-supported', message });
  }
}

export class NotFound extends Refusal {
  constructor(message: string) {
    super('not-found', { code: 'not-found', message });
  }
}

export class LimitExceeded extends Refusal {
  constructor(what: string, limit: string, flag?: string) {
    const setting = flag === undefined ? '' : ` (the server's ${flag} setting)`;
    super('too-large', {
      code: 'too-long',
      message: `${what} is past the limit of ${limit}${setting}.`,
    });
  }
}

export class InvalidResource extends Refusal {
  constructor(findings: readonly Finding[]) {
    super('invalid', findings);
  }
}

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

const SYSTEM_REASONS: Record<string, string | undefined> = {
  ENOENT: 'There is no such file or folder.',
  EACCES: 'There is no permission to read it.',
};

export function reasonOfSystemError(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return SYSTEM_REASONS[code] ?? message;
}
