import { Injectable } from '@nestjs/common';
import { systemUser } from '../../../../core/access/permissions.js';
import { describeResource } from '../../../../core/artifacts/stored-resource.js';
import type { Bindings } from '../../../../core/binding/bindings.js';
import type { Dependency } from '../../../../core/binding/dependency.js';
import { baseOf } from '../../../../core/binding/graph/targets.js';
import { isError } from '../../../../fhir/finding.js';
import { mapPrepared } from '../../../../fhir/slow-work.js';
import { withoutDraftSuffix } from '../../../../versioning/status.js';
import { ReferenceRewriters, type Move, type ReferenceRewriter } from '../../../lifecycle/index.js';
import { readableCqlOf, targetOf } from '../library-references.js';
import { withElmRenewed } from './compiled-library.js';
import { elmIn, withoutElm, type CqlSource } from './cql-attachments.js';
import { renamedCql, withRenamedCql, type NewCqlName } from './cql-renaming.js';
import { headerOf, type Declaration } from './header.js';
import type { BoundCql } from './source-gatherer.js';
import { CqlSources } from './sources.js';
import { Translations } from './translations.js';

const lastStepOf = (url: string | null): string => url?.slice(url.lastIndexOf('/') + 1) ?? '';

/** A Library whose url ends in its name keeps to that under a new url, if that ends in a name. */
function newNameOf({ original, to }: Move, { header }: CqlSource): NewCqlName {
  const [name, step] = [header.library?.name ?? '', lastStepOf(to.url)];
  const followsUrl = [original.name, lastStepOf(original.url)].every((it) => it === name);
  return {
    name: followsUrl && /^[A-Za-z]\w*$/.test(step) ? step : name,
    version: withoutDraftSuffix(to.version),
    leavesNamespace: baseOf(to.url) !== baseOf(original.url),
  };
}

/** Has CQL, and the ELM that is stored beside it, follow a Library to its new name and version. */
@Injectable()
export class CqlReferenceRewriter implements ReferenceRewriter {
  constructor(
    private readonly sources: CqlSources,
    private readonly translations: Translations,
    rewriters: ReferenceRewriters,
  ) {
    rewriters.register(this, 'kind');
  }

  async rewrite(moves: readonly Move[], bindings: Bindings<Dependency>): Promise<string[]> {
    const libraries = moves.flatMap((move) => {
      const source = readableCqlOf(move.content);
      return source ? { move, source, to: newNameOf(move, source) } : [];
    });
    const names = new Map(libraries.map(({ move, to }) => [move.original.key, to]));
    const rewritten = new Map<number, BoundCql>();
    for (const { move, source, to } of libraries) {
      const { original, content } = move;
      const ofInclude = (line: Declaration) => {
        const own = bindings.of(original);
        const bound = own.find(
          ({ form, target }) => form === 'include' && target === targetOf(line),
        );
        return names.get(bound?.artifact?.key ?? -1);
      };
      const cql = renamedCql(source, to, ofInclude);
      if (cql === source.cql) continue;
      if (source.header.library && to.name !== source.header.library.name) content.name = to.name;
      content.content = withRenamedCql(content, source, cql, original.fhir).content;
      rewritten.set(original.key, { ...source, cql, header: headerOf(cql), bound: source.header });
    }

    return (await mapPrepared(moves, (move) => this.renewElm(move, bindings, rewritten))).flat();
  }

  /** ELM that cannot be made again is taken out: it would go on claiming the old version. */
  private async renewElm(
    { original, content }: Move,
    bindings: Bindings<Dependency>,
    rewritten: ReadonlyMap<number, BoundCql>,
  ): Promise<string[]> {
    const cql = rewritten.get(original.key);
    if (cql === undefined || elmIn(content).length === 0) return [];
    const sources = await this.sources.gatherFrom(bindings, original, cql, rewritten);
    const { output, diagnostics } = await this.translations.translate(systemUser('cql'), sources);
    content.content = output
      ? withElmRenewed(content, output, original.fhir)
      : withoutElm(content).content;
    const cause = diagnostics.find(isError)?.message ?? '';
    return output
      ? []
      : [`The ELM of ${describeResource(original)} cannot be made for its new version. ${cause}`];
  }
}
