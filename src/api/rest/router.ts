import { Injectable, type OnModuleInit } from '@nestjs/common';
import { may } from '../../core/access/permissions.js';
import { Teams } from '../../core/access/teams/teams.js';
import { definitionsOf } from '../../fhir/definitions.js';
import { BadParameter, NotFound, NotSupported } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { labelOf } from '../../fhir/release.js';
import { compareBytes } from '../../versioning/comparisons.js';
import { DecoratedMethods } from '../http/decorated-methods.js';
import { MethodNotAllowed } from '../http/status.js';
import type { FhirRequest, FhirResponse } from './exchange.js';
import { OPERATION_METADATA, type OperationDeclaration } from './operation.js';
import { OperationRoutes, type Operation } from './operation-route.js';
import { INTERACTION_METADATA, type Handler, type Route, type RouteDeclaration } from './route.js';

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

function run(route: Route, request: Parameters<Handler>[0]): Promise<FhirResponse> | FhirResponse {
  const { type, path } = request;
  if (type !== '' && route.servesType?.(type, request) === false)
    throw new NotSupported(`${path.at(-1) ?? ''} does not apply to a ${type}.`);
  return route.handle(request);
}

/** Finds the one route for a request, checks its permission, and runs it. */
@Injectable()
export class Router implements OnModuleInit {
  interactions: readonly Route[] = [];
  operations: readonly Operation[] = [];
  private readonly byShape = new Map<string, Map<string, Route>>();

  constructor(
    private readonly methods: DecoratedMethods,
    private readonly operationRoutes: OperationRoutes,
    private readonly teams: Teams,
  ) {}

  onModuleInit(): void {
    this.interactions = this.methods
      .find<RouteDeclaration, Handler>(INTERACTION_METADATA)
      .map(([declaration, handle]) => ({ ...declaration, handle }));
    this.operations = this.methods
      .find<OperationDeclaration, Handler>(OPERATION_METADATA)
      .map(([declaration, run]) => this.operationRoutes.build(declaration, run))
      .sort((a, b) => compareBytes(a.name, b.name));
    for (const route of [...this.interactions, ...this.operations.map(({ route }) => route)]) {
      for (const form of route.forms) {
        const [method = '', shape = ''] = form.split(' ');
        const methods = this.byShape.get(shape) ?? new Map<string, Route>();
        if (methods.has(method)) throw new Error(`Two providers serve ${form}`);
        this.byShape.set(shape, methods.set(method, route));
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
    const route = methods.get(method === 'HEAD' ? 'GET' : method);
    if (route === undefined) throw new MethodNotAllowed(method, [...methods.keys()]);

    // V8 takes several times as long to add properties after a spread.
    const [{ permission }, routed] = [route, Object.assign({}, request, { type, id, revision })];
    if (permission === 'public' || may(request.caller, permission)) return run(route, routed);
    return this.teams.demandSomewhere(request.caller, permission).then(() => run(route, routed));
  }
}
