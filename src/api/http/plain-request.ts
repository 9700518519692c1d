import type { FastifyRequest } from 'fastify';
import type { ZodType } from 'zod';
import { parseRequest } from '../../core/access/request-schema.js';
import { parseJson } from '../../fhir/json-parser.js';
import { Settings } from '../../settings.js';
import { textOfBody } from './request-body.js';

/** The JSON body of a route under `/api`, held to its schema. No body is an empty object. */
export async function bodyOf<T>(
  request: FastifyRequest,
  schema: ZodType<T>,
  settings: Settings,
): Promise<T> {
  const text = await textOfBody(request.raw, settings);
  return parseRequest(
    schema,
    text.trim() === '' ? {} : parseJson(text, { maxDepth: settings.maxDepth }),
  );
}

export const queryOf = <T>(request: FastifyRequest, schema: ZodType<T>): T =>
  parseRequest(schema, request.query);
