import { inWords } from '../../ui/format-text';

interface RuleWords {
  /** Nothing where the gate's own title says as much. */
  name?: string;
  nextStep: string;
}

const MEND = 'An author mends it on the Edit tab, or in the files of a guide that is pushed again.';
const MEND_CQL = { name: 'The CQL does not compile', nextStep: MEND };
const invalid = (name: string): RuleWords => ({ name, nextStep: MEND });

/** By a pattern of the rule's key. The first that matches counts. */
const RULES: [pattern: RegExp, words: RuleWords][] = [
  [/^approvals$/, { nextStep: 'A reviewer who did not write it chooses Approve.' }],
  [
    /^changes-requested$/,
    { nextStep: 'An author makes the change and submits it again, or that reviewer approves.' },
  ],
  [/^open-thread$/, { nextStep: 'Reply to each. Its writer or an admin then resolves it.' }],
  [
    /^in-change-set$/,
    { name: 'Part of another change set', nextStep: 'Release that change set first.' },
  ],
  [/^no-members$/, { name: 'Nothing to release', nextStep: 'Add a draft with canonry add.' }],
  [/^identity$/, invalid('A url or a version is missing')],
  [
    /^missing-dependency$/,
    {
      name: 'Something that it needs is missing',
      nextStep: 'Import it, or declare that it is kept elsewhere.',
    },
  ],
  [
    /^draft-dependency$/,
    {
      name: 'Something that it needs is still a draft',
      nextStep: 'Release that first, or put both in one change set.',
    },
  ],
  [/^ambiguous-name$/, invalid('A name could mean several artifacts')],
  [
    /^test-failed$/,
    {
      name: 'Test cases fail',
      nextStep: 'Mend the logic. If the new result is right, open the case and accept its results.',
    },
  ],
  [
    /^test-errored$/,
    {
      name: 'Test cases cannot be computed',
      nextStep: 'Open a case to see its error, and mend the logic or the data.',
    },
  ],
  [/^cql-(name|version)$/, invalid('The CQL has another name or version than its Library')],
  [/^cql-/, MEND_CQL],
  [/^elm-stale$/, invalid('The compiled CQL is out of date')],
  [/^measure-criterion$/, invalid('A population names a definition that does not fit')],
  [/^(slice-)?cardinality$/, invalid('A field is missing, or is given too often')],
  [/^binding$/, invalid('A code is not one of those allowed')],
  [/^code-(unknown|syntax)$/, invalid('A code is not in its code system')],
  [/^code-display$/, invalid('A display is not that of its code')],
  [/^code-system$/, invalid('A code names something that is no code system')],
  [/^valueset-/, invalid('A rule of a value set is wrong')],
  [/^codesystem-/, invalid('A code system contradicts itself')],
  [/^conceptmap$/, invalid('A concept map contradicts itself')],
  [/^plan-expression$/, invalid('A plan names a definition that its Library lacks')],
  [/^testscript-undeclared$/, invalid('A TestScript uses something that it does not declare')],
  [/^(differential-\w+|profile-base)$/, invalid('A profile does not fit its base')],
  [/^complies-with$/, invalid('A profile does not comply with one that it claims to')],
  [/^extension-(?!definition)/, invalid('An extension is used against its definition')],
  [/^structure-map$/, invalid('A map names something that it does not have')],
  [/^enable-when$/, invalid("A question's condition cannot work")],
  [/^(type|choice|primitive)$/, invalid('A value has the wrong type or form')],
  [/^(fixed|pattern|(min|max)-\w+|slice-\w+)$/, invalid('A value is not what its profile asks')],
  [/^reference-target$/, invalid('A reference leads to the wrong type')],
  [/^attachment-/, invalid('An attachment does not match its size or hash')],
  [/-\d+[a-z]?$/, invalid('A rule of FHIR or of a profile is broken')],
];

export const wordsOfRule = (rule: string): RuleWords =>
  RULES.find(([pattern]) => pattern.test(rule))?.[1] ?? invalid(inWords(rule));
