import { Injectable } from '@nestjs/common';
import { definitionsOf } from '../../../fhir/definitions.js';
import { FHIR_RELEASES } from '../../../fhir/release.js';
import type { Caller } from '../../access/permissions.js';
import type { Dependency } from '../dependency.js';
import { isByName } from '../graph/edge.js';
import { GraphRepository } from '../graph/graph.repository.js';
import { lastNameIn, typeNamedBy } from '../graph/targets.js';

const MAX_NEAR_MISSES = 10;

@Injectable()
export class NearMisses {
  constructor(private readonly graph: GraphRepository) {}

  /** Adds to each missing dependency what is held by the same name under another base. */
  async addTo(caller: Caller, dependencies: readonly Dependency[]): Promise<void> {
    for (const fhir of FHIR_RELEASES) {
      const missing = dependencies.filter(
        (it) =>
          // What a lock says is absent must read the same whatever is stored later.
          it.status === 'missing' &&
          it.source.fhir === fhir &&
          !it.violation &&
          !it.scope.lock &&
          !isByName(it),
      );
      const names = missing.map(({ target }) => lastNameIn(target));
      const named = await this.graph.byNames(caller, fhir, ['is-named'], names);
      for (const [index, dependency] of missing.entries()) {
        const type = typeNamedBy(dependency.target) ?? '';
        const isTyped = definitionsOf(fhir).isResourceType(type);
        const namesakes = named.filter(
          (it) => it.indexedAs === names[index] && (!isTyped || it.type === type),
        );
        const byKey = new Map([...dependency.nearMisses, ...namesakes].map((it) => [it.key, it]));
        byKey.delete(dependency.source.key);
        dependency.nearMisses = [...byKey.values()].slice(0, MAX_NEAR_MISSES);
      }
    }
  }
}
