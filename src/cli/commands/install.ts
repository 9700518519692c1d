import { statSync } from 'node:fs';
import { Command, InvalidArgumentError } from 'commander';
import { flag, httpAddress, perCall, wholeNumber, withClientFlags } from '../../api/cli/flags.js';
import type { NamedPackage } from '../../core/binding/imported-packages/package-dependencies.js';
import { isPackageName } from '../../features/packaging/archive/package-json.js';
import type { InstallFlags, Wanted } from '../../features/packaging/cli/install-packages.js';
import { keysFlag } from '../../features/packaging/cli/keys-flag.js';

const PUBLIC_REGISTRY = 'https://packages.fhir.org';

function registryAddress(text: string): string {
  const address = httpAddress(text);
  const { username, password, search, hash } = new URL(address);
  if (username + password + search + hash === '') return address;
  throw new InvalidArgumentError('Give the address alone, and a token with --registry-token.');
}

/** npm parts a name from its version with `@`, and FHIR's tools with `#`. */
function packageNamed(text: string): NamedPackage | undefined {
  const [, name = '', version = 'latest'] =
    /^(?:[^@#]+@npm:)?(@?[^@#]+)(?:[@#](.+))?$/.exec(text.trim()) ?? [];
  return isPackageName(name) ? { name, version } : undefined;
}

/** A token in the environment is for the registry that is named there, if one is. */
function tokenFor({ registry, registryToken }: InstallFlags, command: Command): string | undefined {
  const isOfEnvironment = command.getOptionValueSource('registryToken') === 'env';
  const itsRegistry = isOfEnvironment ? process.env.CANONRY_REGISTRY : undefined;
  if (itsRegistry)
    return URL.parse(itsRegistry)?.origin === new URL(registry).origin ? registryToken : undefined;
  if (command.getOptionValueSource('registry') !== 'default') return registryToken;
  if (registryToken !== undefined && !isOfEnvironment)
    command.error('error: --registry-token needs --registry, to say whose token it is');
  return undefined;
}

async function install(names: string[], flags: InstallFlags, command: Command): Promise<void> {
  const registryToken = tokenFor(flags, command);
  const wanted: Wanted = { named: [], dependencies: [], warnings: [] };
  for (const name of names) {
    const onDisk = statSync(name, { throwIfNoEntry: false });
    const named = packageNamed(name);
    if (onDisk?.isDirectory()) {
      const { dependenciesOfFolder } =
        await import('../../features/guides/cli/stated-dependencies.js');
      wanted.dependencies.push(...(await dependenciesOfFolder(name, flags.fhir, wanted.warnings)));
    } else if (onDisk) command.error(`error: ${name} is a file. "canonry import" loads files.`);
    else if (named) wanted.named.push(named);
    else command.error(`error: ${name} is neither a folder nor a package's NAME@VERSION`);
  }
  const { installPackages } = await import('../../features/packaging/cli/install-packages.js');
  await installPackages(wanted, { ...flags, registryToken });
}

export const installCommand = (): Command =>
  withClientFlags(new Command('install'), "the FHIR release; each package's own unless said")
    .description('fetch FHIR packages with their dependencies, and import them')
    .argument(
      '<package...>',
      "NAME@VERSION, where the version may be 1.2.x or latest; or a guide's folder, for its dependencies",
    )
    .addOption(
      flag('--registry <url>', "the registry; a Canonry's is at /packages")
        .default(PUBLIC_REGISTRY)
        .argParser(registryAddress),
    )
    .addOption(flag('--registry-token <token>', 'a token for it; --token is never sent there'))
    .addOption(
      perCall('--timeout <seconds>', 'how long the registry may stall')
        .argParser(wholeNumber(1, 3600))
        .default(15),
    )
    .addOption(
      perCall('--retries <count>', 'how often to try a failed request again')
        .argParser(wholeNumber(0, 10))
        .default(2),
    )
    .addOption(perCall('--no-dependencies', 'install only the packages that are named'))
    .addOption(perCall('--partial', 'store the rest of a package of which something is refused'))
    .addOption(flag('--dry-run', 'fetch and check, and store nothing'))
    .addOption(keysFlag('store nothing unless every new package verifies against these keys'))
    .action(install);
