import type { ResultOf } from 'gql.tada';
import { lazy } from 'react';
import { objectsIn } from '../../../../src/fhir/json';
import { graphql } from '../../api/graphql';
import { definitionPageOf } from '../../code/cql-address';
import { testsTab } from '../../test-cases/tab';
import type { Kind } from '../kind';
import { isCqlType } from './cql/cql-attachment';
import './library.css';

const LIBRARY_FIELDS = graphql(`
  fragment LibraryFields on Library {
    content {
      contentType
    }
    modelInfo {
      name
    }
  }
`);

type LibraryFields = ResultOf<typeof LIBRARY_FIELDS>;

const hasCql = ({ content }: LibraryFields): boolean =>
  content.some(({ contentType }) => isCqlType(contentType));

export const library: Kind<LibraryFields> = {
  resourceType: 'Library',
  artifactFields: LIBRARY_FIELDS,
  tabs: [
    {
      path: 'cql',
      label: 'CQL',
      View: lazy(() => import('./cql/cql-tab')),
      appliesTo: hasCql,
    },
    {
      ...testsTab,
      appliesTo: (artifact, may) => hasCql(artifact) && testsTab.appliesTo(artifact, may),
    },
    {
      path: 'model',
      label: 'Model',
      View: lazy(() => import('./model/model-tab')),
      appliesTo: ({ modelInfo }) => modelInfo !== null,
    },
  ],
  overview: {
    contents: {
      title: 'Parameters and results',
      columns: ['Name', 'Use', 'Type'],
      rowsOf: ({ parameter }) =>
        objectsIn(parameter).map(({ name, use, type }) => [name, use, type]),
      // `context Patient` defines that name without a line of its own.
      pageOfRow: (artifact, name) =>
        hasCql(artifact) && name !== 'Patient' ? definitionPageOf(artifact, { name }) : undefined,
    },
    // The attachments can be megabytes, and the overview does not show them.
    elements: `description text type author endorser topic jurisdiction experimental approvalDate
      lastReviewDate effectivePeriod purpose usage copyright parameter relatedArtifact`.split(
      /\s+/,
    ),
  },
  loadReview: () => import('./review/library-review'),
  loadSourceEditor: () => import('./editor/cql-editor'),
  loadTemplate: () => import('./template'),
};
