import { visitElements } from '../../../fhir/elements.js';
import type { Finding } from '../../../fhir/finding.js';
import {
  isObject,
  listOrNothing,
  stringifySorted,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';
import { operationOutcome } from '../../../fhir/outcome.js';
import type { FhirRelease } from '../../../fhir/release.js';
import type { StoredResource } from '../../artifacts/stored-resource.js';
import {
  boundCanonicalOf,
  canonicalOf,
  findingsOfClosure,
  soughtBy,
  type Closure,
  type Dependency,
} from '../dependency.js';
import { isByName, isNeeded } from '../graph/edge.js';
import { nameOfExtension } from '../graph/extensions.js';
import { isBaseType } from '../matching/externals.js';
import { parameterWith, requirementWith, type GivenValues } from './given-values.js';

const HL7_EXTENSIONS = 'http://hl7.org/fhir/StructureDefinition';
export const DIRECT_REFERENCE_CODE = `${HL7_EXTENSIONS}/cqf-directReferenceCode`;

export const libraryType = (code: string): JsonObject => ({
  coding: [{ system: 'http://terminology.hl7.org/CodeSystem/library-type', code }],
});

/** The elements by which a Library that reports on something carries its findings. */
export const messagesOf = (findings: readonly Finding[]) => ({
  contained: [{ ...operationOutcome(findings), id: 'messages' }],
  extension: [
    { url: `${HL7_EXTENSIONS}/cqf-messages`, valueReference: { reference: '#messages' } },
  ],
});

/** The edges to the libraries that hold a root's own logic. */
export const libraryEdgesOf = (root: StoredResource, { dependencies }: Closure): Dependency[] =>
  dependencies.filter(
    ({ source, path }) => source.key === root.key && /\.library(\[\d+\])?$/.test(path),
  );

/** By its canonical, the status of each thing that a closure needs and that is not stored. */
export function unheldIn({ dependencies }: Closure, fhir: FhirRelease): Map<string, string> {
  const unheld = dependencies.filter(
    (it) =>
      isNeeded(it) &&
      it.artifact === undefined &&
      (it.builtIn !== undefined || !isByName(it)) &&
      it.form !== 'dangling' &&
      !isBaseType(it.target, fhir),
  );
  return new Map(unheld.map((it) => [boundCanonicalOf(it) ?? soughtBy(it), it.status]));
}

/** Gathers what the members of a closure declare, each thing once. */
export class ModuleDefinition {
  private readonly requirements = new Map<string, JsonObject>();
  private readonly parameters = new Map<string, JsonObject>();
  private readonly codes = new Map<string, JsonObject>();
  /** The root and its own libraries. The results of any others are inner workings. */
  private readonly outermost: Set<number | undefined>;

  constructor(
    private readonly root: StoredResource,
    private readonly closure: Closure,
  ) {
    const libraries = libraryEdgesOf(root, closure);
    this.outermost = new Set([root.key, ...libraries.map(({ artifact }) => artifact?.key)]);
  }

  add({ key, fhir }: StoredResource, resource: Resource): void {
    visitElements(resource, fhir, ({ type, name, value, parent }) => {
      if (!isObject(value)) return;
      if (type === 'DataRequirement' && name !== 'output' && parent?.name !== 'output') {
        const { id, ...requirement } = value;
        this.requirements.set(stringifySorted(requirement), requirement);
      } else if (
        type === 'ParameterDefinition' &&
        (value.use === 'in' || this.outermost.has(key))
      ) {
        const identity = stringifySorted([
          value.name ?? null,
          value.use ?? null,
          value.type ?? null,
        ]);
        if (!this.parameters.has(identity)) this.parameters.set(identity, value);
      } else if (type === 'Extension' && nameOfExtension(value).endsWith('-directReferenceCode')) {
        const { valueCoding } = value;
        if (!isObject(valueCoding)) return;
        this.codes.set(stringifySorted({ ...valueCoding, display: undefined }), {
          url: DIRECT_REFERENCE_CODE,
          valueCoding,
        });
      }
    });
  }

  toLibrary(given: GivenValues): Resource {
    const findings = findingsOfClosure(this.closure);
    const messages = findings.length > 0 ? messagesOf(findings) : undefined;
    const needed = new Set([
      ...this.closure.members.slice(1).map(canonicalOf),
      ...unheldIn(this.closure, this.root.fhir).keys(),
    ]);
    return {
      resourceType: 'Library',
      contained: messages?.contained,
      extension: listOrNothing([...(messages?.extension ?? []), ...this.codes.values()]),
      name: 'EffectiveDataRequirements',
      status: 'active',
      type: libraryType('module-definition'),
      relatedArtifact: listOrNothing(
        [...needed].map((resource) => ({ type: 'depends-on', resource })),
      ),
      parameter: listOrNothing([...this.parameters.values()].map((it) => parameterWith(given, it))),
      dataRequirement: listOrNothing(
        [...this.requirements.values()].map((it) => requirementWith(given, it)),
      ),
    };
  }
}
