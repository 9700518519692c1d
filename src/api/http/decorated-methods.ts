import { Injectable } from '@nestjs/common';
import { DiscoveryService, MetadataScanner } from '@nestjs/core';

type AnyMethod = (...parameters: never[]) => unknown;

export interface ProviderMethod {
  instance: object;
  method: AnyMethod;
}

/** Finds the methods of all controllers and providers, so that no module keeps a list of routes. */
@Injectable()
export class DecoratedMethods {
  constructor(
    private readonly discovery: DiscoveryService,
    private readonly scanner: MetadataScanner,
  ) {}

  all(): ProviderMethod[] {
    return [...this.discovery.getControllers(), ...this.discovery.getProviders()].flatMap(
      (wrapper) => {
        const prototype = wrapper.metatype?.prototype as Record<string, AnyMethod> | undefined;
        // An alias is another name for a provider that is listed too.
        if (!prototype || wrapper.isAlias) return [];
        return this.scanner.getAllMethodNames(prototype).map((name) => ({
          instance: wrapper.instance as object,
          method: prototype[name] as AnyMethod,
        }));
      },
    );
  }

  /** Each method that has metadata under `key`, bound to its provider, after that metadata. */
  find<Metadata, Bound extends AnyMethod>(key: string): [Metadata, Bound][] {
    return this.all().flatMap(({ instance, method }): [Metadata, Bound][] => {
      const metadata = Reflect.getMetadata(key, method) as Metadata | undefined;
      return metadata === undefined ? [] : [[metadata, method.bind(instance) as Bound]];
    });
  }
}
