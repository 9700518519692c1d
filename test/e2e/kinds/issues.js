/** An OperationOutcome's issues of one severity, in the words that the tests use. */
export const issuesIn = ({ body }, severity = 'error') =>
  body.issue
    .filter((issue) => issue.severity === severity)
    .map(({ details, expression, extension }) => ({
      rule: details.coding?.[0].code,
      path: expression?.[0],
      message: details.text,
      at: extension?.map(({ valueInteger }) => valueInteger).join(':'),
    }));

export const saying = (pattern) => expect.stringMatching(pattern);
