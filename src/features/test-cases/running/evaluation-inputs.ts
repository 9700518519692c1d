import { Injectable } from '@nestjs/common';
import type { InputOf, ParameterSpecs } from '../../../api/shapes/parameters.js';
import { systemUser } from '../../../core/access/permissions.js';
import { parseRequest } from '../../../core/access/request-schema.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { Dependents, sourcesOf } from '../../../core/binding/dependents.js';
import type { TestCaseContent } from '../../../core/evaluation/test-case.js';
import { BadParameter, NotFound, NotSupported } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { objectsIn, type Resource } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { ArtifactCases } from '../artifact-cases.js';
import { CaseEdit, dataIn, editedCase } from '../forms/case-edit.js';
import { bareParameters } from '../forms/case-record.js';
import { CaseRepository } from '../storage/case.repository.js';
import { isTested } from '../test-case.js';

/** What every operation that evaluates CQL can be told of its data. */
export const DATA_PARAMETERS = {
  subject: {
    type: 'string',
    documentation:
      'The patient, as Patient/ID. With no data, the stored test case that has this patient or this name.',
  },
  testCase: {
    type: 'string',
    documentation: 'The name of a stored test case to take the data from.',
  },
  data: {
    type: 'Resource',
    documentation: 'A Bundle of patients and what is known of them. It is not stored.',
  },
  prefetchData: {
    type: 'parts',
    list: true,
    documentation: 'The same, in several Bundles.',
    parts: {
      key: { type: 'string', documentation: 'Not used.' },
      descriptor: { type: 'DataRequirement', documentation: 'Not used.' },
      data: { type: 'Resource', documentation: 'A Bundle.' },
    },
  },
  useServerData: { type: 'boolean', documentation: 'If false, no stored test case is looked for.' },
  parameters: {
    type: 'Resource',
    documentation: "A Parameters resource, with values for the CQL's parameters.",
  },
  evaluationTime: { type: 'dateTime', documentation: 'What Now() gives.' },
} as const satisfies ParameterSpecs;

export type DataInput = InputOf<typeof DATA_PARAMETERS>;

/** What to evaluate on, in the form of a test case. */
export interface EvaluationInput {
  content: TestCaseContent;
  /** The id of the Patient that was asked for in the data. */
  subject: string | undefined;
  origin: 'request' | 'case' | 'none';
}

const patientIn = ({ data }: TestCaseContent) =>
  data.find(({ resourceType }) => resourceType === 'Patient')?.id;

function patientIdOf(subject: string): string {
  const [, type = 'Patient', id = ''] = /^(?:([A-Z][A-Za-z]+)\/)?(.*)$/s.exec(subject) ?? [];
  if (type === 'Patient') return id;
  throw new NotSupported(`The subject is a ${type}, and CQL is evaluated only for a Patient.`);
}

/** The request's own go in place of those of the same name. */
function withParameters(content: TestCaseContent, given: Resource | undefined): TestCaseContent {
  const added = objectsIn(given?.parameter);
  const kept = objectsIn(content.parameters?.parameter).filter(
    ({ name }) => !added.some((it) => it.name === name),
  );
  return { ...content, parameters: bareParameters([...kept, ...added]) };
}

/** Finds the data for an operation: in its request, or in a stored test case. */
@Injectable()
export class EvaluationInputs {
  constructor(
    private readonly artifactCases: ArtifactCases,
    private readonly cases: CaseRepository,
    private readonly dependents: Dependents,
  ) {}

  /** `owners` are the artifacts whose cases may be meant. */
  async of(
    input: DataInput,
    fhir: FhirRelease,
    owners: readonly StoredResource[],
  ): Promise<EvaluationInput> {
    if (fhir === 'r5')
      throw new NotSupported('There is no data source for FHIR R5. CQL is evaluated on R4 data.');
    const { testCase, parameters, evaluationTime: evaluatedAt } = input;
    const bundles = [input, ...input.prefetchData].flatMap(({ data }) => data ?? []);
    if (bundles.length > 0 && testCase !== undefined)
      throw new BadParameter('Give data or testCase, but not both.');
    const subject = input.subject && patientIdOf(input.subject);
    const edit = parseRequest(CaseEdit, { parameters, evaluatedAt });
    const asked = editedCase({ data: dataIn(bundles, fhir) }, edit, 'Library', fhir);
    const isStored =
      bundles.length === 0 && (testCase ?? (input.useServerData === false ? undefined : subject));
    if (!isStored)
      return {
        content: asked,
        subject,
        origin: bundles.length > 0 ? 'request' : 'none',
      };
    const stored = await this.storedCase(owners, testCase, subject);
    const content = withParameters(
      { ...stored, evaluatedAt: evaluatedAt ?? stored.evaluatedAt },
      parameters,
    );
    return { content, subject: testCase && subject, origin: 'case' };
  }

  /** All the stored cases of an artifact, by name. */
  async allOf(owner: StoredResource): Promise<Map<string, TestCaseContent>> {
    const listed = isTested(owner) ? await this.artifactCases.runnableOn(owner) : [];
    const contents = await this.cases.contentsOf(listed);
    return new Map(listed.map(({ name }, index) => [name, contents[index] as TestCaseContent]));
  }

  private async storedCase(
    owners: readonly StoredResource[],
    name?: string,
    patient?: string,
  ): Promise<TestCaseContent> {
    // A Library's cases are often kept with the Measure that names it.
    const users = sourcesOf(
      (
        await this.dependents.direct(
          systemUser('tests'),
          owners.filter(({ key }) => key !== 0),
        )
      ).flat(),
    );
    for (const owner of [...owners, ...users.filter(({ type }) => type === 'Measure')]) {
      const cases = await this.allOf(owner);
      const withPatient = [...cases].filter(
        ([, content]) => name === undefined && patientIn(content) === patient,
      );
      const found =
        cases.get(name ?? patient ?? '') ??
        (withPatient.length === 1 ? withPatient[0]?.[1] : undefined);
      if (found !== undefined) return found;
      if (withPatient.length > 1)
        throw new BadParameter(
          `${withPatient.length} test cases have Patient/${patient ?? ''}, each with its own data. Name one with testCase, such as ${quoted(withPatient[0]?.[0] ?? '')}.`,
        );
    }
    const wanted =
      name === undefined
        ? `has Patient/${(patient ?? '').slice(0, 80)}`
        : `is named ${quoted(name)}`;
    throw new NotFound(
      `No stored test case ${wanted}. Canonry holds no other patient data: send it as data.`,
    );
  }
}
