export const isCqlType = (contentType: unknown): boolean =>
  typeof contentType === 'string' && /^(text|application)\/cql\s*(;|$)/i.test(contentType);
