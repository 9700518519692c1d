import { visitElements } from '../../../fhir/elements.js';
import {
  isObject,
  listOrNothing,
  stringifySorted,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';
import { operationOutcome } from '../../../fhir/outcome.js';
import type { StoredResource } from '../../artifacts/stored-resource.js';
import {
  boundCanonicalOf,
  canonicalOf,
  findingsOfClosure,
  soughtBy,
  type Closure,
} from '../dependency.js';
import { isByName, isNeeded } from '../graph/edge.js';
import { nameOfExtension } from '../graph/extensions.js';
import { isBaseType } from '../matching/externals.js';

const HL7_EXTENSIONS = 'http://hl7.org/fhir/StructureDefinition';
const MODULE_DEFINITION = {
  system: 'http://terminology.hl7.org/CodeSystem/library-type',
  code: 'module-definition',
};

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
    const libraries = closure.dependencies.filter(
      ({ source, path }) => source.key === root.key && /\.library(\[\d+\])?$/.test(path),
    );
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
        const url = `${HL7_EXTENSIONS}/cqf-directReferenceCode`;
        this.codes.set(stringifySorted({ ...valueCoding, display: undefined }), {
          url,
          valueCoding,
        });
      }
    });
  }

  toLibrary(): Resource {
    const findings = findingsOfClosure(this.closure);
    const messages = findings.length > 0 ? [{ ...operationOutcome(findings), id: 'messages' }] : [];
    const pointers = messages.map(({ id }) => ({
      url: `${HL7_EXTENSIONS}/cqf-messages`,
      valueReference: { reference: `#${id}` },
    }));
    return {
      resourceType: 'Library',
      contained: listOrNothing(messages),
      extension: listOrNothing([...pointers, ...this.codes.values()]),
      name: 'EffectiveDataRequirements',
      status: 'active',
      type: { coding: [MODULE_DEFINITION] },
      relatedArtifact: listOrNothing(
        this.needed().map((resource) => ({ type: 'depends-on', resource })),
      ),
      parameter: listOrNothing([...this.parameters.values()]),
      dataRequirement: listOrNothing([...this.requirements.values()]),
    };
  }

  private needed(): string[] {
    const { members, dependencies } = this.closure;
    const unheld = dependencies.filter(
      (it) =>
        isNeeded(it) &&
        it.artifact === undefined &&
        (it.builtIn !== undefined || !isByName(it)) &&
        it.form !== 'dangling' &&
        !isBaseType(it.target, this.root.fhir),
    );
    const unheldCanonicals = unheld.map((it) => boundCanonicalOf(it) ?? soughtBy(it));
    return [...new Set([...members.slice(1).map(canonicalOf), ...unheldCanonicals])];
  }
}
