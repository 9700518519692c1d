import {
  createParamDecorator,
  Injectable,
  SetMetadata,
  type CanActivate,
  type ExecutionContext,
} from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Authenticator } from '../../core/access/authenticator.js';
import type { Caller, Permission } from '../../core/access/permissions.js';
import { Teams } from '../../core/access/teams/teams.js';

const DECLARATION = 'canonry:allow';

export interface Declaration {
  permission: Permission;
  /** For the OpenAPI page. */
  summary?: string | undefined;
}

/** Every route, query and mutation declares who may use it. The server does not start otherwise. */
export const Allow = (permission: Permission, summary?: string): MethodDecorator =>
  SetMetadata(DECLARATION, { permission, summary } satisfies Declaration);

export const declarationOf = (handler: object): Declaration | undefined =>
  Reflect.getMetadata(DECLARATION, handler) as Declaration | undefined;

/** A request, or the context of a GraphQL resolver. */
const carrierIn = (context: ExecutionContext): FastifyRequest & { caller?: Caller } =>
  context.getArgByIndex(context.getType() === 'http' ? 0 : 2);

export const CurrentCaller = createParamDecorator(
  (_: unknown, context) => carrierIn(context).caller,
);

@Injectable()
export class PermissionGuard implements CanActivate {
  constructor(
    private readonly authenticator: Authenticator,
    private readonly teams: Teams,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const permission = declarationOf(context.getHandler())?.permission;
    if (permission === undefined || permission === 'public') return permission === 'public';
    const carrier = carrierIn(context);
    carrier.caller ??= await this.authenticator.identify(carrier);
    await this.teams.demandSomewhere(carrier.caller, permission);
    return true;
  }
}
