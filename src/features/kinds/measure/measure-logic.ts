import { Injectable } from '@nestjs/common';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { Bindings } from '../../../core/binding/bindings.js';
import type { Dependency } from '../../../core/binding/dependency.js';
import { EnginePool } from '../../../core/evaluation/engine-pool.js';
import { EvaluationError } from '../../../core/evaluation/evaluation-error.js';
import { sha256 } from '../../../fhir/digest.js';
import { stringifySorted } from '../../../fhir/json.js';
import { withoutReviewDates } from '../../lifecycle/index.js';
import { TestedKinds, type Logic, type TestedKind } from '../../test-cases/index.js';
import { Programs, readableDefinitionsIn, type BoundProgram } from '../library/index.js';
import { LIBRARY_PATH } from './criteria-check.js';
import { undefinedCriteria } from './criteria-findings.js';
import { criteriaOf } from './criteria.js';
import { measureClausesTask, runMeasureCaseTask } from './sandbox-tasks.js';

/** A Measure's cases are scored by its criteria, on the CQL of its Library. */
@Injectable()
export class MeasureLogic implements TestedKind {
  constructor(
    private readonly programs: Programs,
    private readonly bodies: ResourceBodies,
    private readonly engine: EnginePool,
    kinds: TestedKinds,
  ) {
    kinds.register('Measure', this);
  }

  async logicOf(artifact: StoredResource, bindings: Bindings<Dependency>): Promise<Logic> {
    const program = await this.programOf(artifact, bindings);
    const measure = await this.scoredPartOf(artifact);
    return {
      digest: `${program.digest} ${sha256(measure)}`,
      preload: program.preload,
      libraries: async () =>
        program.librariesWith(await this.engine.run(measureClausesTask, program, { measure })),
      run: (testCase) => this.engine.run(runMeasureCaseTask, program, { measure, testCase }),
    };
  }

  /** As JSON, without what is large or what a release changes. It is sent with every case. */
  async scoredPartOf(measure: StoredResource): Promise<Buffer> {
    const { meta, text, contained, relatedArtifact, status, date, ...scored } = withoutReviewDates(
      await this.bodies.resourceOf(measure),
    );
    return Buffer.from(
      stringifySorted({ ...scored, id: measure.url === null ? measure.id : undefined }),
    );
  }

  async programOf(measure: StoredResource, bindings: Bindings<Dependency>): Promise<BoundProgram> {
    const named = bindings.of(measure).filter(({ path }) => LIBRARY_PATH.test(path));
    if (named.length === 0)
      throw new EvaluationError('The Measure names no Library, so it has no CQL to run.');
    const libraries = named.map(({ artifact, target }) => {
      if (artifact?.type === 'Library') return artifact;
      throw new EvaluationError(`The Measure names ${target}, which is not held as a Library.`);
    });
    const roots = libraries.length > 1 ? await this.primaryLast(measure, libraries) : libraries;
    return this.programs.of(
      roots.map((source) => ({ source })),
      bindings,
    );
  }

  /** Older Measures list all that their Library includes. The one that defines the criteria is meant. */
  private async primaryLast(
    measure: StoredResource,
    libraries: StoredResource[],
  ): Promise<StoredResource[]> {
    const criteria = criteriaOf(await this.bodies.resourceOf(measure));
    const ranked = [];
    for (const library of libraries.toReversed()) {
      const definitions = readableDefinitionsIn(await this.bodies.resourceOf(library));
      if (definitions)
        ranked.push({ library, faults: undefinedCriteria(criteria, [definitions]).length });
    }
    const sorted = ranked.sort((a, b) => b.faults - a.faults).map(({ library }) => library);
    return sorted.length > 0 ? sorted : libraries;
  }
}
