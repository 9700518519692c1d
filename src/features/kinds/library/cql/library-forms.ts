import { Injectable } from '@nestjs/common';
import type { Caller } from '../../../../core/access/permissions.js';
import {
  ArtifactForms,
  type ArtifactForm,
  type Form,
} from '../../../../core/binding/artifact-forms.js';
import type { Origin } from '../../../../core/binding/referrers.js';
import { listOrNothing, objectsIn, type Resource } from '../../../../fhir/json.js';
import { Compiler, demandCompiled } from './compiler.js';
import { cqlIn, elmIn, withoutElm } from './cql-attachments.js';

/** A Library's CQL is computable, and its ELM executable. */
@Injectable()
export class LibraryForms implements ArtifactForm {
  constructor(
    private readonly compiler: Compiler,
    forms: ArtifactForms,
  ) {
    forms.register('Library', this);
  }

  has(library: Resource, form: Form): boolean {
    return form === 'computable' ? cqlIn(library) !== undefined : elmIn(library).length > 0;
  }

  without(library: Resource, form: Form): Resource {
    if (form === 'executable') return withoutElm(library);
    const cql = cqlIn(library)?.attachment;
    return {
      ...library,
      content: listOrNothing(objectsIn(library.content).filter((it) => it !== cql)),
    };
  }

  /** Its list of dependencies stays, since that of a release holds its pins. */
  async withExecutable(caller: Caller, origin: Origin, library: Resource): Promise<Resource> {
    const compiled = demandCompiled(await this.compiler.compile(caller, origin, library));
    return { ...compiled, relatedArtifact: library.relatedArtifact ?? compiled.relatedArtifact };
  }
}
