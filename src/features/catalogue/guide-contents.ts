import { Injectable } from '@nestjs/common';
import type { Caller } from '../../core/access/permissions.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { Dependencies } from '../../core/binding/dependencies.js';

const LISTED = 'ImplementationGuide.definition.resource[';

/** What an ImplementationGuide lists, bound as any reference is: by its lock, change set or package. */
@Injectable()
export class GuideContents {
  constructor(private readonly dependencies: Dependencies) {}

  async keysIn(caller: Caller, guide: StoredResource): Promise<number[]> {
    const [direct = []] = await this.dependencies.direct(caller, [{ source: guide }]);
    return direct.flatMap(({ path, artifact }) =>
      artifact && path.startsWith(LISTED) && path.endsWith('].reference') ? artifact.key : [],
    );
  }
}
