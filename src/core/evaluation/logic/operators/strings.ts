import { each, engineOperator, type Operators } from './operator.js';

export const STRING_OPERATORS: Operators = {
  ...each(
    `Concatenate Combine Upper Lower PositionOf LastPositionOf Substring StartsWith EndsWith
    ReplaceMatches SplitOnMatches`,
    engineOperator,
  ),
  // cql-execution anchors only the first and last of several alternatives.
  Matches:
    () =>
    ([text, pattern]) =>
      typeof text === 'string' && typeof pattern === 'string'
        ? new RegExp(`^(?:${pattern})$`, 's').test(text)
        : null,
  Split:
    () =>
    ([text, separator]) => {
      if (typeof text !== 'string') return null;
      return typeof separator === 'string' && separator !== '' ? text.split(separator) : [text];
    },
  ToChars:
    () =>
    ([text]) =>
      typeof text === 'string' ? Array.from(text) : null,
};
