import { InvalidArgumentError, Option, type Command } from 'commander';
import { messageOf } from '../../fhir/errors.js';
import { FHIR_RELEASES, type FhirRelease } from '../../fhir/release.js';
import { Settings } from '../../settings.js';
import { isUrlPrefix } from '../../versioning/canonical.js';

/** A flag with its environment variable: CANONRY_ and its name. */
export function flag(flags: string, description: string): Option {
  const option = new Option(flags, description);
  const variable = `CANONRY_${option.name().toUpperCase().replaceAll('-', '_')}`;
  // Commander would take any value at all, even "false", as a yes.
  const isOff = option.isBoolean() && /^(false|no|off|0)$/i.test(process.env[variable] ?? '');
  if (isOff || process.env[variable] === '') Reflect.deleteProperty(process.env, variable);
  return option.env(variable);
}

/** A flag that may be given many times. In its variable, commas part the values. */
export function repeatable(
  flags: string,
  description: string,
  read = (value: string) => value,
): Option {
  const option = flag(flags, description);
  return option.argParser((value: string, earlier: string[] | undefined) => {
    const values =
      value === process.env[option.envVar ?? '']
        ? value.split(',').map((part) => part.trim())
        : [value];
    return [...(earlier ?? []), ...values.map(read)];
  });
}

/**
 * A flag whose value belongs to one call, such as a title or a version. It has no environment
 * variable: CANONRY_VERSION, say, is too easily set for another reason.
 */
export const perCall = (flags: string, description: string): Option =>
  new Option(flags, description);

/** A `perCall` flag that may be given many times. */
export const repeatablePerCall = (
  flags: string,
  description: string,
  read = (value: string) => value,
): Option =>
  perCall(flags, description).argParser((value: string, earlier: string[] | undefined) => [
    ...(earlier ?? []),
    read(value),
  ]);

export const wholeNumber =
  (least: number, most: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };

/** Without a slash at its end. */
export function httpAddress(text: string): string {
  if (/^https?:\/\//i.test(text) && URL.canParse(text))
    return new URL(text).href.replace(/\/+$/, '');
  throw new InvalidArgumentError('Give an address that begins with http:// or https://.');
}

/** For a reader that refuses as the server does: on the command line that is wrong usage. */
export const asArgument =
  <T>(read: (text: string) => T) =>
  (text: string): T => {
    try {
      return read(text);
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error));
    }
  };

export function fhirFlag(description: string): Option {
  const option = flag('--fhir <release>', description).choices(FHIR_RELEASES);
  const { parseArg } = option;
  return option.argParser((text: string) => parseArg?.(text.toLowerCase(), ''));
}

function postgresAddress(text: string): string {
  if (/^postgres(ql)?:\/\//.test(text)) return text;
  throw new InvalidArgumentError(
    'Give an address that begins with postgres://. For SQLite, use --data.',
  );
}

/** The flags of every command that opens the database. */
export const withStorageFlags = (command: Command): Command =>
  command
    .addOption(
      flag(
        '--data <folder>',
        'where the SQLite file, the admin token and the signing key are kept',
      ).default(new Settings().data),
    )
    .addOption(
      flag('--database <url>', 'use this PostgreSQL database instead').argParser(postgresAddress),
    );

export interface ClientFlags {
  server: string;
  token?: string;
  /** Left out when it was not given, since a package may name its own. */
  fhir?: FhirRelease;
  json?: true;
}

/** The flags of every command that talks to a server. */
export const withClientFlags = (
  command: Command,
  fhirHelp = 'the FHIR release; r4 unless said',
): Command =>
  command
    .addOption(
      flag('--server <url>', "the server's address")
        .default('http://127.0.0.1:3000')
        .argParser(httpAddress),
    )
    .addOption(flag('--token <token>', 'the token to send'))
    .addOption(fhirFlag(fhirHelp))
    .addOption(flag('--json', 'print JSON'));

export function urlPrefix(text: string): string {
  if (isUrlPrefix(text)) return text;
  throw new InvalidArgumentError('Give the start of a url, such as http://hl7.org/fhir/us/.');
}
