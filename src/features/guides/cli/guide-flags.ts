import { Option, type Command } from 'commander';
import { flag, repeatable, urlPrefix } from '../../../api/cli/flags.js';

export interface GuideFlags {
  base?: string;
  version?: string;
  external?: string[];
}

/** The flags of the commands that read a guide's folder. */
export const withGuideFlags = (command: Command): Command =>
  command
    .argument('<folder>', "the guide's repository")
    .addOption(
      flag(
        '--base <url>',
        "the base of the guide's own urls; that of its ImplementationGuide unless said",
      ),
    )
    // It has no variable: CANONRY_VERSION is too easily set to the version of this program.
    .addOption(
      new Option(
        '--version <version>',
        'for the guide, and for each changed artifact whose own is taken',
      ),
    )
    .addOption(
      repeatable(
        '--external <url-prefix>',
        'what is kept elsewhere, and need not be held; may repeat',
        urlPrefix,
      ),
    );
