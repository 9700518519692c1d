import { Injectable } from '@nestjs/common';
import type { Caller } from '../../../../core/access/permissions.js';
import { ResourceBodies } from '../../../../core/artifacts/resource-bodies.js';
import { describeResource } from '../../../../core/artifacts/stored-resource.js';
import type { Dependency } from '../../../../core/binding/dependency.js';
import { readTarget } from '../../../../core/binding/graph/targets.js';
import type { Origin } from '../../../../core/binding/referrers.js';
import {
  ExpressionTracers,
  type ExpressionTracer,
  type ExpressionUses,
} from '../../../../core/binding/requirements/expression-tracers.js';
import { DIRECT_REFERENCE_CODE } from '../../../../core/binding/requirements/module-definition.js';
import { BadParameter, Refusal } from '../../../../fhir/errors.js';
import { isError, quoted } from '../../../../fhir/finding.js';
import { unquoted } from '../../../../fhir/named-definitions.js';
import { Compiler } from './compiler.js';
import { cqlIn } from './cql-attachments.js';
import { dataRequirement, parameterDefinition } from './fhir-types.js';
import type { CqlParameter } from './translation.js';
import { elmTree } from './worker/elm-tree.js';
import { outlineOf, type Outline } from './worker/outline.js';
import { UseFinder } from './worker/retrievals.js';

interface TracedLibrary extends Outline {
  origin: Origin;
  parameters: CqlParameter[];
}

type TraceArguments = Parameters<ExpressionTracer['trace']>;

/** A name is the definition of one of `roots`, or is qualified by the name of any library. */
function definitionNamed(
  text: string,
  roots: readonly TracedLibrary[],
  all: readonly TracedLibrary[],
): [TracedLibrary, string] {
  const [, qualifier = '', local = ''] = /^("[^"]+"|[^."]+)\.(.+)$/.exec(text) ?? [];
  const qualified = all.filter(({ origin }) => origin.source.name === unquoted(qualifier));
  const found = [
    ...roots.map((library): [TracedLibrary, string] => [library, unquoted(text)]),
    ...qualified.map((library): [TracedLibrary, string] => [library, unquoted(local)]),
  ].find(([{ uses }, name]) => uses.has(name));
  if (found !== undefined) return found;
  const where = roots.map(({ origin }) => describeResource(origin.source)).join(' or ');
  throw new BadParameter(`The expression ${quoted(text)} is not defined in ${where}.`);
}

/** Follows definitions through the ELM of a Library and of those that it includes. */
@Injectable()
export class CqlTracer implements ExpressionTracer {
  constructor(
    private readonly compiler: Compiler,
    private readonly bodies: ResourceBodies,
    tracers: ExpressionTracers,
  ) {
    tracers.register('Library', this);
  }

  async trace(...[caller, names, roots, closure]: TraceArguments): Promise<ExpressionUses> {
    const { bindings, origins } = closure;
    const included = bindings
      .below(
        roots.map(({ source }) => source),
        ({ form }) => form === 'include',
      )
      .flatMap(
        ({ form, artifact }) => (form === 'include' && artifact && origins.get(artifact.key)) || [],
      );
    const libraries = new Map<number | undefined, TracedLibrary>();
    for (const origin of new Set([...roots, ...included]))
      libraries.set(origin.source.key, await this.read(caller, origin));

    const includes = new Set<Dependency | undefined>();
    const finder = new UseFinder<TracedLibrary>(({ name }, { origin }) => {
      const edge = bindings
        .of(origin.source)
        .find(({ form, cql }) => form === 'include' && cql?.name === name.split('/').at(-1));
      includes.add(edge);
      return libraries.get(edge?.artifact?.key);
    });
    const all = [...libraries.values()];
    const asked = names.map((name) =>
      definitionNamed(name.trim(), all.slice(0, roots.length), all),
    );
    for (const [library, name] of asked) finder.follow(library, name);

    // A definition that is named in an included library needs the way to that library too.
    const leadsToAsked = ({ form, artifact }: Dependency): boolean =>
      form === 'include' &&
      artifact !== undefined &&
      [
        artifact,
        ...bindings.below(artifact, (it) => it.form === 'include').map((it) => it.source),
      ].some(({ key }) => asked.some(([{ origin }]) => origin.source.key === key));
    const isUsed = (edge: Dependency) =>
      edge.form === 'model' ||
      includes.has(edge) ||
      leadsToAsked(edge) ||
      (edge.cql !== undefined && finder.terminology.has(readTarget(edge.target).url));
    const { fhir } = (roots[0] as Origin).source;
    const declared = (pairs: [TracedLibrary, unknown][], use: CqlParameter['use']) =>
      pairs.flatMap(([{ parameters }, name]) =>
        parameters.filter((it) => it.name === name && it.use === use),
      );
    return {
      edges: new Map(
        all.map(({ origin: { source } }) => [source.key, bindings.of(source).filter(isUsed)]),
      ),
      declarations: {
        resourceType: 'Library',
        extension: finder.codes.map((it) => ({
          url: DIRECT_REFERENCE_CODE,
          valueCoding: { ...it },
        })),
        parameter: [...declared(finder.parameters, 'in'), ...declared(asked, 'out')].map((it) =>
          parameterDefinition(it, fhir),
        ),
        dataRequirement: [...finder.retrievals.values()].map((it) => dataRequirement(it, fhir)),
      },
    };
  }

  private async read(caller: Caller, origin: Origin): Promise<TracedLibrary> {
    const library = await this.bodies.resourceOf(origin.source);
    if (cqlIn(library) === undefined)
      throw new BadParameter(
        `An expression is followed through CQL, and ${describeResource(origin.source)} has none.`,
      );
    const { result, findings } = await this.compiler.compile(caller, origin, library);
    if (result === undefined)
      throw new Refusal('invalid', {
        code: 'processing',
        message: `An expression can be followed only in CQL that compiles, and that of ${describeResource(origin.source)} does not. ${findings.find(isError)?.message ?? ''}`,
      });
    const outline = outlineOf(elmTree(result.elm.json, 'json'));
    return { ...outline, origin, parameters: result.parameters };
  }
}
