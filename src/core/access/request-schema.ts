import type { ZodType } from 'zod';
import { BadParameter } from '../../fhir/errors.js';

/** Holds a plain JSON request to its schema, and names each field that is wrong. */
export function parseRequest<T>(schema: ZodType<T>, request: unknown): T {
  const parsed = schema.safeParse(request);
  if (parsed.success) return parsed.data;
  throw new BadParameter(
    parsed.error.issues
      .slice(0, 10)
      .map(({ path, message }) => `${path.join('.') || 'The body'}: ${message.slice(0, 300)}.`)
      .join(' '),
  );
}
