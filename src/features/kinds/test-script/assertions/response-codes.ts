import { STATUS_CODES } from 'node:http';

const camelCased = (phrase: string) =>
  phrase.toLowerCase().replace(/[ -](\w)/g, (_, letter: string) => letter.toUpperCase());

/** FHIR names most statuses by their reason phrase. */
const STATUSES = new Map([
  ...Object.entries(STATUS_CODES).map(
    ([status, phrase = '']) => [camelCased(phrase), status] as const,
  ),
  ...Object.entries({
    okay: '200',
    bad: '400',
    contentTooLarge: '413',
    unprocessable: '422',
    unprocessableContent: '422',
  }),
]);

export const statusNamed = (response: string): string | undefined => STATUSES.get(response);
