import { checkUri, matching, type Question, type Template } from './template';

/** What the form can suggest, from what this browser made last. */
export interface Habits {
  base: string;
  publisher: string;
}

export const EXPERIMENTAL_ANSWERS = {
  false: 'No, it is for real use',
  true: 'Yes, it is for testing or teaching',
};

/** "Falls in over-65s" gives `FallsInOver65s`. */
export const nameFrom = (title: string): string =>
  (
    title
      .normalize('NFKD')
      .replace(/\p{M}|['’]/gu, '')
      .match(/[A-Za-z0-9]+/g) ?? []
  )
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join('')
    .replace(/^[^A-Z]+/, '')
    .slice(0, 64);

/** `BASE`, if the url is `BASE/Type/name`. */
export const baseOf = (url: string): string | undefined =>
  /^(https?:\/\/.+)\/[A-Z][A-Za-z]+\/[^/]+$/.exec(url)?.[1];

const checkName = matching(
  /^[A-Z][A-Za-z0-9]{1,63}$/,
  'Use 2 to 64 letters and digits, and start with a capital letter.',
);

export const aboutQuestions = ({ publisher }: Habits): Question[] => [
  { name: 'title', label: 'Title', element: 'title' },
  {
    name: 'description',
    label: 'Description',
    hint: 'What it is, and what it is for. Markdown.',
    rows: 3,
    element: 'description',
  },
  {
    name: 'publisher',
    label: 'Publisher',
    isShort: true,
    initial: () => publisher,
    element: 'publisher',
  },
  { name: 'experimental', label: 'Experimental', isShort: true, options: EXPERIMENTAL_ANSWERS },
];

export const identityQuestions = (
  type: string,
  { usualFhir = 'R4', reservedNames }: Template,
  { base }: Habits,
): Question[] => [
  {
    name: 'name',
    label: 'Name',
    hint: 'For programs. It follows the title.',
    isShort: true,
    initial: (answer) => nameFrom(answer('title')),
    check: (name) =>
      reservedNames?.includes(name) ? `${name} is built in. Give another name.` : checkName(name),
    element: 'name',
  },
  {
    name: 'version',
    label: 'Version',
    isShort: true,
    initial: () => '1.0.0',
    check: matching(
      /^[A-Za-z0-9][\w.+-]{0,63}$/,
      'Use letters, digits, dots and hyphens, as in 1.0.0.',
    ),
    element: 'version',
  },
  {
    name: 'fhir',
    label: 'FHIR version',
    isShort: true,
    options: { R4: 'R4', R4B: 'R4B', R5: 'R5' },
    initial: () => usualFhir,
  },
  {
    name: 'url',
    label: 'Canonical url',
    hint: "Others refer to it by this for good, so use your organisation's own domain.",
    initial: (answer) => `${base}/${type}/${answer('name') || nameFrom(answer('title'))}`,
    check: checkUri,
    element: 'url',
  },
];
