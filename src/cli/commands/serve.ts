import { Command } from 'commander';
import {
  fhirFlag,
  flag,
  httpAddress,
  repeatable,
  urlPrefix,
  wholeNumber,
  withStorageFlags,
} from '../../api/cli/flags.js';
import { CommandFailed, printLine } from '../../api/cli/output.js';
import { targetAddress } from '../../features/kinds/test-script/cli/target-address.js';
import { printReport } from '../../features/packaging/cli/print-report.js';
import { ANONYMOUS_ACCESS, LOG_LEVELS, Settings } from '../../settings.js';
import { CQL_LIMITS, withLimitFlags, type LimitFlags } from './limit-flags.js';

const defaults = new Settings();

const LIMITS: LimitFlags = {
  '--cache-mb <size>': ['memory for cached lookups; 0 turns the cache off', 0, 65_536],
  '--shared-cache-seconds <time>': [
    'how long an HTTP cache may give a release to callers with no token',
    0,
    31_536_000,
  ],
  '--workers <count>': ['threads for the large requests of callers with a token', 1, 64],
  '--max-queue <count>': ["one caller's requests that may wait for slow work", 1, 10_000],
  // JavaScript's longest string is 512 MB, and an answer may be three times a request.
  '--max-body-mb <size>': ['the largest resource or request body', 1, 160],
  '--max-depth <levels>': ['the deepest nesting of JSON or XML', 8, 512],
  '--max-page-size <entries>': ['the most entries on a page', 1, 5000],
  '--max-expansion-codes <count>': ['the most codes in one answer of $expand', 1, 2_000_000],
  '--max-graphql-depth <levels>': ['the deepest GraphQL query', 1, 100],
  '--max-graphql-cost <fields>': ['the costliest GraphQL query', 1, 1e9],
  '--max-comment-kb <size>': ['the longest comment', 1, 1024],
  '--max-fhirpath-ms <time>': ["the time for a request's own FHIRPath", 1, 600_000],
  '--max-stall-ms <time>': [
    'the wait for a client that has stopped sending or reading',
    100,
    3_600_000,
  ],
  '--max-stop-ms <time>': ['the time to finish the requests in hand, after SIGTERM', 0, 3_600_000],
  '--max-failed-sign-ins <count>': ['guessed tokens from one address in a minute', 1, 1e9],
  '--max-import-mb <size>': ['the largest import, unpacked', 1, 1e6],
  '--max-import-files <count>': ['the most files in an import', 1, 1e8],
  '--max-compile-ms <time>': ['the time to compile one CQL library', 1, 3_600_000],
  '--max-compile-mb <size>': ["the CQL compiler's memory", 64, 16_384],
  '--max-compile-queue <count>': [
    'compiles in hand at which callers with no token get 429',
    1,
    1000,
  ],
  ...CQL_LIMITS,
  '--max-test-run-ms <time>': ['the time for one run of a TestScript', 1, 3_600_000],
};

const originOf = (text: string): string =>
  text === '*' ? text : new URL(httpAddress(text)).origin;

async function serve(flags: Partial<Settings>, command: Command): Promise<void> {
  // Without an audience, a token that the issuer made for any other service would work here.
  if ((flags.oidcIssuer === undefined) !== (flags.oidcAudience === undefined))
    command.error('error: --oidc-issuer and --oidc-audience go together.');
  if (flags.oidcClientId !== undefined && flags.oidcIssuer === undefined)
    command.error('error: --oidc-client-id needs --oidc-issuer.');
  if (flags.oidcTeamClaim !== undefined && flags.oidcIssuer === undefined)
    command.error('error: --oidc-team-claim needs --oidc-issuer.');
  const settings = Object.assign(new Settings(), flags, {
    adminToken: process.env.CANONRY_ADMIN_TOKEN?.trim() || undefined,
    signingKey: process.env.CANONRY_SIGNING_KEY?.trim() || undefined,
  });
  if (settings.signingKey !== undefined && settings.signingKeyFile !== undefined)
    command.error('error: give CANONRY_SIGNING_KEY or --signing-key-file, but not both.');
  // Loading the server takes a second, which the other commands need not wait for.
  const { startServer } = await import('../../server/server.js');
  const server = await startServer(settings, (what, report) => printReport(report, what)).catch(
    (error: unknown) => {
      if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
      throw new CommandFailed(
        `Port ${settings.port} is in use. Stop what uses it, or choose another with --port.`,
      );
    },
  );
  let stopping: Promise<void> | undefined;
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.once(signal, () => void (stopping ??= server.stop().then(() => process.exit(0))));

  const { secret, file, isNew } = server.adminToken;
  if (isNew) printLine(`Admin token: ${secret}`);
  if (file !== undefined) printLine(`The admin token is kept in ${file}`);
  // A browser sends no fragment to a server, so the token stays out of every log.
  if (isNew)
    printLine(
      `Sign in as the admin: ${settings.publicUrl ?? server.address}/sign-in#token=${secret}`,
    );
  printLine(`Canonry is listening on ${server.address}`);
}

export function serveCommand(): Command {
  const command = withStorageFlags(new Command('serve'))
    .description('migrate the database, import, then listen')
    .addOption(
      flag('--port <port>', 'the port; 0 takes any free one')
        .default(defaults.port)
        .argParser(wholeNumber(0, 65_535)),
    )
    .addOption(flag('--host <host>', 'the address to listen on').default(defaults.host))
    .addOption(repeatable('--import <path>', 'a file or folder to import first; may repeat'))
    .addOption(fhirFlag('the FHIR release of what --import names; r4 unless said'))
    .addOption(flag('--samples', 'load the invented sample guideline, once'))
    .addOption(
      flag('--approvals <count>', 'how many reviewers must approve a release')
        .default(defaults.approvals)
        .argParser(wholeNumber(0, 100)),
    )
    .addOption(
      repeatable(
        '--external <url-prefix>',
        'what is kept elsewhere, and need not be held for a release; may repeat',
        urlPrefix,
      ),
    )
    .addOption(
      flag(
        '--anonymous <access>',
        'what may be read with no token; all on a loopback host, else released',
      ).choices(ANONYMOUS_ACCESS),
    )
    .addOption(
      flag('--signing-key-file <file>', 'sign releases with this Ed25519 key, as PEM or JWK'),
    )
    .addOption(
      flag('--public-url <url>', 'the address in links, when behind a proxy').argParser(
        httpAddress,
      ),
    )
    .addOption(
      repeatable(
        '--cors-origin <origin>',
        'an origin whose pages may call the server, or *; may repeat',
        originOf,
      ),
    )
    .addOption(
      repeatable(
        '--trust-proxy <address>',
        'a proxy or a network whose X-Forwarded-For is believed; may repeat',
      ),
    )
    .addOption(
      flag('--oidc-issuer <url>', 'accept JWTs from this OpenID Connect issuer').argParser(
        (text) => httpAddress(text) && text,
      ),
    )
    .addOption(flag('--oidc-audience <name>', 'the audience that such a JWT must have'))
    .addOption(flag('--oidc-client-id <id>', 'the public client that the web app signs in as'))
    .addOption(
      flag('--oidc-scope <scopes>', 'what it asks the issuer for').default(defaults.oidcScope),
    )
    .addOption(
      flag('--oidc-role-claim <name>', 'its claim that holds the role').default(
        defaults.oidcRoleClaim,
      ),
    )
    .addOption(
      flag('--oidc-user-claim <name>', 'its claim that names the user').default(
        defaults.oidcUserClaim,
      ),
    )
    .addOption(flag('--oidc-team-claim <name>', "its claim that lists the user's teams or groups"))
    .addOption(
      repeatable('--test-target <url>', 'a base that $run may reach; may repeat', targetAddress),
    )
    .addOption(
      flag('--log-level <level>', 'info logs each request, trace each query')
        .choices(LOG_LEVELS)
        .default(defaults.logLevel),
    );
  return withLimitFlags(command, LIMITS).action(serve);
}
