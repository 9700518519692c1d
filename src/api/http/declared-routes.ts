import { Injectable, RequestMethod, type OnModuleInit } from '@nestjs/common';
import { declarationOf, type Declaration } from './allow.js';
import { DecoratedMethods } from './decorated-methods.js';
import { exchangeOf, type Exchange } from './exchanges.js';

export interface DeclaredRoute extends Declaration {
  method: string;
  path: string;
  exchange: Exchange | undefined;
}

const metadata = (key: string, target: object): unknown => Reflect.getMetadata(key, target);

/** The routes of Nest's controllers. Finding them is also the check that none lacks a permission. */
@Injectable()
export class DeclaredRoutes implements OnModuleInit {
  readonly all: DeclaredRoute[] = [];

  constructor(private readonly methods: DecoratedMethods) {}

  onModuleInit(): void {
    for (const { instance, method: handler } of this.methods.all()) {
      const method = metadata('method', handler) as RequestMethod | undefined;
      const isRootField = ['Query', 'Mutation'].includes(
        metadata('graphql:resolver_type', handler) as string,
      );
      if (method === undefined && !isRootField) continue;
      const declaration = declarationOf(handler);
      if (declaration === undefined)
        throw new Error(
          `${instance.constructor.name}.${handler.name} declares no permission: add @Allow`,
        );
      if (method === undefined) continue;
      const segments = [instance.constructor, handler].flatMap((target) =>
        (metadata('path', target) as string).split('/'),
      );
      this.all.push({
        ...declaration,
        exchange: exchangeOf(handler),
        method: RequestMethod[method],
        path: `/${segments.filter(Boolean).join('/')}`,
      });
    }
  }
}
