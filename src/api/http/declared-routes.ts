import { Injectable, RequestMethod, type OnModuleInit } from '@nestjs/common';
import { DiscoveryService, MetadataScanner } from '@nestjs/core';
import { declarationOf, type Declaration } from './allow.js';

export interface DeclaredRoute extends Declaration {
  method: string;
  path: string;
}

const metadata = (key: string, target: object): unknown => Reflect.getMetadata(key, target);

/** The routes of Nest's controllers. Finding them is also the check that none lacks a permission. */
@Injectable()
export class DeclaredRoutes implements OnModuleInit {
  readonly all: DeclaredRoute[] = [];

  constructor(
    private readonly discovery: DiscoveryService,
    private readonly scanner: MetadataScanner,
  ) {}

  onModuleInit(): void {
    for (const { metatype } of [
      ...this.discovery.getControllers(),
      ...this.discovery.getProviders(),
    ]) {
      const prototype = metatype?.prototype as Record<string, object> | undefined;
      if (!metatype || !prototype) continue;
      for (const name of this.scanner.getAllMethodNames(prototype)) {
        const handler = prototype[name] ?? {};
        const method = metadata('method', handler) as RequestMethod | undefined;
        const isRootField = ['Query', 'Mutation'].includes(
          metadata('graphql:resolver_type', handler) as string,
        );
        if (method === undefined && !isRootField) continue;

        const declaration = declarationOf(handler);
        if (declaration === undefined)
          throw new Error(`${metatype.name}.${name} declares no permission: add @Allow`);
        if (method === undefined) continue;
        const segments = [metatype, handler].flatMap((target) =>
          (metadata('path', target) as string).split('/'),
        );
        this.all.push({
          ...declaration,
          method: RequestMethod[method],
          path: `/${segments.filter(Boolean).join('/')}`,
        });
      }
    }
  }
}
