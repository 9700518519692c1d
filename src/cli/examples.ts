import type { Command } from 'commander';

const LIBRARY = 'http://example.org/hydration/Library/HydrationCheck';

/** What each command's help ends with. A command below another goes by both names. */
const EXAMPLES: Record<string, string[] | undefined> = {
  check: ['check . --with models --junit check.xml'],
  push: ['push . --version 1.1.0 --title "Lower the age limit"'],
  status: ['status 7', `status ${LIBRARY} --all`],
  diff: ['diff 7', `diff 7 --member ${LIBRARY}`],
  submit: ['submit 7 --reviewer raj --text "Ready for a look"'],
  comment: [
    'comment 7 "Looks right to me"',
    'comment 7 --thread "Why 16, and not 18?"',
    'comment 7 --list',
  ],
  approve: ['approve 7 --text "Checked against the guideline"'],
  'request-changes': ['request-changes 7 --text "The age limit should be 16"'],
  waive: ['waive 7 --rule cardinality --reason "The publisher leaves these out"'],
  release: ['release 7', `release ${LIBRARY}`],
  'change-sets': ['change-sets --status released'],
  open: [`open --title "Raise the fluid target" ${LIBRARY}`],
  add: [`add 7 '${LIBRARY}|1.1.0-draft'`],
  remove: [`remove 7 ${LIBRARY}`],
  edit: ['edit 7 --external http://cts.nlm.nih.gov/fhir/ValueSet/'],
  close: ['close 7 --delete-drafts'],
  search: ['search hydration check --type Library'],
  resolve: [`resolve '${LIBRARY}|1.0.x' --content text/cql`],
  draft: [`draft ${LIBRARY} --version 1.2.0 --dependents`],
  compile: [`compile ${LIBRARY} --store`],
  retire: [`retire '${LIBRARY}|1.0.9' --text "Replaced by 1.0.10"`],
  install: [
    'install hl7.fhir.uv.crmi@1.0.x',
    'install .',
    'install example.screening@latest --registry https://canonry.example.org/packages',
  ],
  import: ['import models --as-released', 'import package.tgz --atomic'],
  'verify-package': ['verify-package hydration.tgz --keys jwks.json'],
  export: [`export '${LIBRARY}|1.0.10' --out hydration.tgz`],
  validate: ['validate input/resources'],
  impact: ['impact 7', `impact ${LIBRARY}`],
  test: [
    'test 7 --junit results.xml',
    `test ${LIBRARY} --coverage`,
    'test TestScript-smoke.json --target http://127.0.0.1:8080/fhir --junit results.xml',
  ],
  serve: ['serve --samples --port 3001'],
  token: ['token create --user ana --role author', 'token list'],
  'token create': ['token create --user raj --role reviewer --expires-at 2030-01-31'],
  'token list': ['token list --json'],
  'token revoke': ['token revoke 0b9c7c1e-5a44-4d0e-9d53-2f6f3c1a8e77'],
  team: ['team create cardio --prefix http://example.org/fhir/cardio --member ana', 'team list'],
  'team create': [
    'team create cardio --prefix http://example.org/fhir/cardio --member ana --maintainer raj',
  ],
  'team edit': ['team edit cardio --member lee --remove-member ana --approvals 2'],
  'team list': ['team list --json'],
  'team delete': ['team delete cardio'],
  key: ['key list', 'key rotate'],
  'key list': ['key list --json'],
  'key rotate': ['key rotate'],
  backup: ['backup --out canonry.backup'],
  restore: ['restore canonry.backup --data restored'],
  verify: ['verify --data data'],
};

/** Adds the examples to the help of every command below `parent`. */
export function addExamples(parent: Command, path: readonly string[] = []): void {
  for (const command of parent.commands) {
    const names = [...path, command.name()];
    const examples = EXAMPLES[names.join(' ')] ?? [];
    const lines = examples.map((example) => `  $ canonry ${example}`);
    if (lines.length > 0)
      command.addHelpText(
        'after',
        ['', lines.length > 1 ? 'Examples:' : 'Example:', ...lines].join('\n'),
      );
    addExamples(command, names);
  }
}
