import { Injectable } from '@nestjs/common';
import type { StoredResource } from '../../../../core/artifacts/stored-resource.js';
import { Bindings } from '../../../../core/binding/bindings.js';
import type { Dependency } from '../../../../core/binding/dependency.js';
import { EnginePool } from '../../../../core/evaluation/engine-pool.js';
import { TestedKinds, type Logic, type TestedKind } from '../../../test-cases/index.js';
import { Programs } from './programs.js';
import { libraryClausesTask, runLibraryCaseTask } from './sandbox-tasks.js';

/** A Library's cases evaluate each of its definitions. */
@Injectable()
export class LibraryLogic implements TestedKind {
  constructor(
    private readonly programs: Programs,
    private readonly engine: EnginePool,
    kinds: TestedKinds,
  ) {
    kinds.register('Library', this);
  }

  async logicOf(source: StoredResource, bindings: Bindings<Dependency>): Promise<Logic> {
    const program = await this.programs.of([{ source }], bindings);
    return {
      digest: program.digest,
      preload: program.preload,
      libraries: async () =>
        program.librariesWith(await this.engine.run(libraryClausesTask, program, {})),
      run: (testCase) => this.engine.run(runLibraryCaseTask, program, { testCase }),
    };
  }
}
