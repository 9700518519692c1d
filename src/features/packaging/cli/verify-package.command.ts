import { Command } from 'commander';
import { flag, repeatablePerCall } from '../../../api/cli/flags.js';
import { printJson, printLines } from '../../../api/cli/output.js';
import { keysFlag } from './keys-flag.js';

interface VerifyFlags {
  keys: string[];
  with?: string[];
  json?: true;
}

async function verify(file: string, flags: VerifyFlags): Promise<void> {
  const { verificationLines, verifyFile } = await import('./verifying/index.js');
  const verification = await verifyFile(file, flags.keys, flags.with ?? []);
  if (flags.json) printJson(verification);
  else printLines(verificationLines(verification));
  if (!verification.verified) process.exitCode = 1;
}

export const verifyPackageCommand = (): Command =>
  new Command('verify-package')
    .description('check that a package is as it was released, without a server')
    .argument('<file>', 'a FHIR package (.tgz)')
    .addOption(keysFlag('the public keys to trust').makeOptionMandatory())
    .addOption(
      repeatablePerCall(
        '--with <file>',
        "a package that a guide's package depends on, to check the rest of its closure; may repeat",
      ),
    )
    .addOption(flag('--json', 'print JSON'))
    .action(verify);
