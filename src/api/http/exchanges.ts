import { SetMetadata, type StreamableFile } from '@nestjs/common';
import type { ZodType } from 'zod';
import type { Answers } from '../../contract/answers.js';

const EXCHANGE = 'canonry:exchange';

type AnswerName = keyof Answers | [keyof Answers];

/** What a route takes and gives, for OpenAPI. */
export interface Exchange<Gives = AnswerName> {
  query?: ZodType;
  /** The schema of a JSON body, or the media type of another. */
  body?: ZodType | string;
  /** The name of a JSON answer's type. In brackets, a list of them. */
  gives?: Gives;
  /** The media type of an answer that is not that JSON. */
  givesMedia?: string;
}

type AnswerOf<Gives> = Gives extends [infer Name extends keyof Answers]
  ? Answers[Name][]
  : Gives extends keyof Answers
    ? Answers[Gives]
    : unknown;

/** The compiler holds a method to the type that it names, unless the method sends its own reply. */
export const Exchanges = <const Gives extends AnswerName | undefined = undefined>(
  exchange: Exchange<Gives>,
) =>
  SetMetadata(EXCHANGE, exchange) as <
    Method extends (
      ...input: never[]
    ) => AnswerOf<Gives> | Promise<AnswerOf<Gives> | StreamableFile> | Promise<void>,
  >(
    prototype: object,
    name: string,
    descriptor: TypedPropertyDescriptor<Method>,
  ) => void;

export const exchangeOf = (handler: object): Exchange | undefined =>
  Reflect.getMetadata(EXCHANGE, handler) as Exchange | undefined;
