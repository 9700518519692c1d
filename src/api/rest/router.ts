import { Injectable } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { demand } from '../../core/access/permissions.js';
import { definitionsOf } from '../../fhir/definitions.js';
import { BadParameter, NotFound, NotSupported } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { labelOf } from '../../fhir/release.js';
import { MethodNotAllowed } from '../http/status.js';
import type { FhirRequest, FhirResponse } from './exchange.js';
import type { Operation } from './operation.js';
import type { Route, Services, Uses } from './route.js';

const KEYWORD = /^(\$|_history$|_search$)/;

/** Splits what follows a base into decoded segments and a query. */
export function splitTarget(target: string): { path: string[]; query: URLSearchParams } {
  const mark = target.indexOf('?');
  const segments = (mark === -1 ? target : target.slice(0, mark))
    .split('/')
    .filter((segment) => segment !== '');
  try {
    const path = segments.map((segment) =>
      segment.includes('%') ? decodeURIComponent(segment) : segment,
    );
    return { path, query: new URLSearchParams(mark === -1 ? '' : target.slice(mark + 1)) };
  } catch {
    throw new BadParameter(`The path ${quoted(segments.join('/'))} has a "%" that is no escape.`);
  }
}

/** `TYPE/ID/$release` for `Library/example/$release`. */
function shapeOf(path: readonly string[]): string[] {
  if (path.length === 1 && path[0] === 'metadata') return ['metadata'];
  return path.map((segment, index) =>
    KEYWORD.test(segment) ? segment : (['TYPE', 'ID', '?', 'REVISION'][index] ?? '?'),
  );
}

/** Finds the one route for a request, checks its permission, and runs it. */
@Injectable()
export class Router {
  readonly interactions: Route[] = [];
  readonly operations: Operation[] = [];
  private readonly byShape = new Map<
    string,
    Map<string, { route: Route; services: Services<Uses> }>
  >();

  constructor(private readonly modules: ModuleRef) {}

  add(interactions: readonly Route[], operations: readonly Operation[]): void {
    this.interactions.push(...interactions);
    this.operations.push(...operations);
    for (const route of [...interactions, ...operations.map((operation) => operation.route)]) {
      const services = Object.fromEntries(
        Object.entries(route.uses).map(([name, service]) => [
          name,
          this.modules.get<object>(service, { strict: false }),
        ]),
      );
      for (const form of route.forms) {
        const [method = '', shape = ''] = form.split(' ');
        const methods = this.byShape.get(shape) ?? new Map<string, never>();
        this.byShape.set(shape, methods.set(method, { route, services }));
      }
    }
  }

  /** Whether the path is that of a reading operation, which may answer with something that is no resource. */
  mayGiveBytes(path: readonly string[]): boolean {
    return this.operations.some(
      ({ name, changesState }) => !changesState && path.at(-1) === `$${name}`,
    );
  }

  handle(request: FhirRequest): Promise<FhirResponse> | FhirResponse {
    const { path, fhir, method } = request;
    const shape = shapeOf(path);
    const [type = '', id = '', , revision = ''] = path.map((segment, index) =>
      shape[index] === segment ? '' : segment,
    );
    if (type !== '' && !definitionsOf(fhir).isResourceType(type)) {
      throw new NotSupported(
        `${quoted(type)} is not a resource type of FHIR ${labelOf(fhir)}.`,
        'not-found',
      );
    }
    const methods = this.byShape.get(shape.join('/'));
    if (methods === undefined)
      throw new NotFound(
        `Nothing is served at ${quoted(path.join('/'))}. See ${request.base}/metadata.`,
      );
    const found = methods.get(method === 'HEAD' ? 'GET' : method);
    if (found === undefined) throw new MethodNotAllowed(method, [...methods.keys()]);

    const { route, services } = found;
    demand(request.caller, route.permission);
    if (type !== '' && route.servesType?.(type, request) === false) {
      throw new NotSupported(`${path.at(-1) ?? ''} does not apply to a ${type}.`);
    }
    return route.handle({ ...request, type, id, revision }, services);
  }
}
