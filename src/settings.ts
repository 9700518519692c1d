import { availableParallelism } from 'node:os';
import type { FhirRelease } from './fhir/release.js';
import { TimeBudget } from './fhir/sandbox/sandbox.js';

export const ANONYMOUS_ACCESS = ['all', 'released', 'none'] as const;
export type AnonymousAccess = (typeof ANONYMOUS_ACCESS)[number];

export const LOG_LEVELS = ['silent', 'error', 'warn', 'info', 'trace'] as const;

export const MEGABYTE = 1024 * 1024;

/** What `canonry serve` was told, with the defaults for the rest. Named as the flags are. */
export class Settings {
  port = 3000;
  host = '127.0.0.1';
  data = './data';
  database?: string;
  import: string[] = [];
  /** The FHIR release of what `import` names. */
  fhir?: FhirRelease;
  samples = false;
  approvals = 1;
  /** Prefixes of the urls of what is kept elsewhere. */
  external: string[] = [];
  anonymous?: AnonymousAccess;
  adminToken?: string;
  /** As PEM or as a JWK. */
  signingKey?: string;
  signingKeyFile?: string;
  publicUrl?: string;
  trustProxy: string[] = [];
  oidcIssuer?: string;
  oidcAudience?: string;
  oidcClientId?: string;
  oidcScope = 'openid profile email';
  oidcRoleClaim = 'role';
  oidcUserClaim = 'sub';
  oidcTeamClaim?: string;
  corsOrigin: string[] = [];
  logLevel: (typeof LOG_LEVELS)[number] = 'warn';
  cacheMb = 64;
  sharedCacheSeconds = 0;
  /** Threads for the large requests of callers with a token. Those with none have one more. */
  workers = 2;
  maxQueue = 32;
  maxBodyMb = 64;
  maxDepth = 128;
  maxPageSize = 1000;
  maxExpansionCodes = 200_000;
  maxGraphqlDepth = 12;
  maxGraphqlCost = 100_000;
  maxCommentKb = 64;
  maxFhirpathMs = 1000;
  maxStallMs = 60_000;
  /** Docker kills a container after 10 s. */
  maxStopMs = 8000;
  maxFailedSignIns = 30;
  maxImportMb = 1024;
  maxImportFiles = 200_000;
  maxCompileMs = 120_000;
  maxCompileMb = 1536;
  maxCompileQueue = 16;
  maxTestRunMs = 120_000;
  /** How many processes run CQL. */
  cqlWorkers = Math.min(2, availableParallelism());
  maxCqlMs = 30_000;
  maxCqlMb = 512;
  testTarget: string[] = [];

  get maxBodyBytes(): number {
    return this.maxBodyMb * MEGABYTE;
  }

  get anonymousAccess(): AnonymousAccess {
    const isLoopback = /^(localhost|::1|(::ffff:)?127(\.\d+){3})$/i.test(this.host);
    return this.anonymous ?? (isLoopback ? 'all' : 'released');
  }

  fhirPathBudget(): TimeBudget {
    return new TimeBudget(this.maxFhirpathMs);
  }
}
