import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Caller } from '../../../access/permissions.js';
import { describeResource } from '../../../artifacts/stored-resource.js';
import { NotFound, Refusal } from '../../../fhir/errors.js';
import type { FhirRelease } from '../../../fhir/release.js';
import type { HeldModel } from '../model-info.repository.js';
import { ModelInfos } from '../model-infos.js';
import { RequiredModels } from '../required-models.js';
import { describeIdentifier, keyOf, type Declaration, type Identifier } from './header.js';
import { IncludedLibraries, type CqlSource, type IncludedLibrary } from './included-libraries.js';
import type { Diagnostic, Supplied } from './translation.js';

const MAX_INCLUDES = 500;

/** All that one compilation reads. */
export interface Sources {
  root: CqlSource;
  /** `via` is the line of the root that leads to it. */
  includes: Map<string, Supplied & IncludedLibrary & { via: Declaration }>;
  models: Map<string, Supplied & { model: HeldModel }>;
  diagnostics: Diagnostic[];
}

export const sha256 = (text: string): string => createHash('sha256').update(text).digest('hex');

/** Equal for two compilations only if they read the same. */
export const digestOfSources = ({ root, includes, models }: Sources): string =>
  sha256(
    JSON.stringify([
      root.cql,
      ...[includes, models].map((all) => [...all].map(([key, { digest }]) => [key, digest])),
    ]),
  );

interface Need {
  wanted: Identifier;
  via: Declaration;
  /** Who asks, unless it is the root. */
  by?: string | undefined;
}

function note(
  { diagnostics }: Sources,
  severity: Diagnostic['severity'],
  rule: string,
  { wanted, via, by }: Need,
  text: string,
): void {
  const message = `${describeIdentifier(wanted)}${by === undefined ? '' : `, which ${by} needs,`} ${text}`;
  diagnostics.push({ severity, rule, message, line: via.line, column: via.column });
}

function noteMissing(sources: Sources, rule: string, need: Need, error: unknown): void {
  if (!(error instanceof Refusal)) throw error;
  note(sources, 'error', rule, need, `cannot be found. ${error.message}`);
}

/** Gathers from the repository what a piece of CQL includes and uses, as far as the caller may see. */
@Injectable()
export class CqlSources {
  constructor(
    private readonly libraries: IncludedLibraries,
    private readonly models: ModelInfos,
    private readonly required: RequiredModels,
  ) {}

  async gather(caller: Caller, fhir: FhirRelease, root: CqlSource): Promise<Sources> {
    const sources: Sources = { root, includes: new Map(), models: new Map(), diagnostics: [] };
    await this.addIncludes(caller, fhir, sources, root, []);

    const needs: Need[] = root.header.usings.map((using) => ({ wanted: using, via: using }));
    for (const included of sources.includes.values()) {
      const by = describeIdentifier(included);
      for (const wanted of included.header.usings) needs.push({ wanted, via: included.via, by });
    }
    const asked = new Set<string>();
    for (const need of needs) {
      const { name } = need.wanted;
      // One compilation holds one version of a model, so a line that names none follows those that do.
      const version =
        need.wanted.version ??
        needs.find(({ wanted }) => wanted.name === name && wanted.version)?.wanted.version;
      const key = keyOf(need.wanted);
      if (name === 'System' || asked.has(key)) continue;
      asked.add(key);
      try {
        if (asked.size > MAX_INCLUDES)
          throw new NotFound(`More than ${MAX_INCLUDES} models are used.`);
        const model = await this.models.find(caller, fhir, { name, version, exactly: true });
        const digest = `${model.library.digest} ${model.position}`;
        sources.models.set(key, { name, version: need.wanted.version, digest, model });
        for (const wanted of await this.required.by(model))
          needs.push({ wanted, via: need.via, by: `the model ${name}` });
      } catch (error) {
        noteMissing(sources, 'cql-model', need, error);
      }
    }
    return sources;
  }

  private async addIncludes(
    caller: Caller,
    fhir: FhirRelease,
    sources: Sources,
    source: CqlSource,
    chain: readonly Declaration[],
  ): Promise<void> {
    for (const wanted of source.header.includes) {
      const includer = chain.at(-1);
      const need = {
        wanted,
        via: chain[0] ?? wanted,
        by: includer && describeIdentifier(includer),
      };
      const names = [sources.root.header.library?.name, ...chain.map(({ name }) => name)];
      if (names.includes(wanted.name)) {
        note(
          sources,
          'error',
          'cql-include',
          need,
          `includes itself: ${[...names, wanted.name].filter(Boolean).join(' → ')}.`,
        );
        continue;
      }
      if (sources.includes.has(keyOf(wanted))) continue;
      if (sources.includes.size + sources.diagnostics.length >= MAX_INCLUDES) {
        note(
          sources,
          'error',
          'cql-include',
          need,
          `is past the limit of ${MAX_INCLUDES} included libraries.`,
        );
        return;
      }
      try {
        const found = await this.libraries.find(caller, fhir, wanted, source);
        const { name, version } = wanted;
        sources.includes.set(keyOf(wanted), {
          ...found,
          name,
          version,
          digest: sha256(found.cql),
          via: need.via,
        });
        if (found.rivals.length > 0) {
          const rivals = found.rivals.slice(0, 5).map(describeResource).join(', ');
          note(
            sources,
            'warning',
            'cql-include',
            need,
            `is taken from ${describeResource(found.library)}, but ${rivals} holds other CQL of that name. Name the one that is meant in relatedArtifact.`,
          );
        }
        await this.addIncludes(caller, fhir, sources, found, [...chain, wanted]);
      } catch (error) {
        noteMissing(sources, 'cql-include', need, error);
      }
    }
  }
}
