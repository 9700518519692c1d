/**
 * For an operation whose usual answer is not the one that FHIR or CRMI defines. It is a parameter,
 * and no header, so that caches and the entries of a Bundle tell the two answers apart.
 */
export const answerParameter = (standard: string) =>
  ({
    type: 'code',
    choices: ['standard'],
    documentation: `Answer as FHIR and CRMI define it: ${standard}`,
  }) as const;
