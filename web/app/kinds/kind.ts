import type { Extension } from '@codemirror/state';
import type { ComponentType } from 'react';
import type { JsonObject, Resource } from '../../../src/fhir/json';
import type { ArtifactSummary } from '../api/artifact';
import type { Fragment } from '../api/graphql';
import type { Artifact, TabProps } from '../artifact/artifact-query';
import type { ContentsListing } from '../artifact/contents-table';
import type { PanelProps } from '../artifact/panel-props';
import type { Template } from '../authoring/new/template';
import type { EditorMark } from '../code/code-editor';
import type { KindReview } from '../review/kind-review';

/** What one resource type adds to the generic pages. Each slot is optional. */
export interface Kind<Fields = unknown> {
  resourceType: string;
  /** Added to the artifact page's query, for `appliesTo`. */
  artifactFields?: Fragment<Fields>;
  /** Shown in this order, right after Overview. */
  tabs?: KindTab<Fields>[];
  overview?: {
    /** Shown below the description. */
    Panel?: ComponentType<PanelProps>;
    /** The elements that `Panel` shows in full. The others are folded below it. */
    shows?: string[];
    contents?: ContentsListing<Fields>;
    /** The only elements to fetch, where the whole resource can be large. */
    elements?: string[];
  };
  /** Whether the metadata form offers these two elements. By default it does. */
  hasPurposeAndExperimental?: (resource: Resource) => boolean;
  // These are imported on demand, since only reviewers and authors need them.
  loadReview?: () => Promise<{ default: KindReview }>;
  loadSourceEditor?: () => Promise<{ default: SourceEditor }>;
  /** With it, New offers this kind. */
  loadTemplate?: () => Promise<{ default: Template }>;
}

export interface KindTab<Fields = unknown> {
  path: string;
  label: string;
  View: ComponentType<TabProps>;
  /** Without it, the tab is always shown. */
  appliesTo?(artifact: Artifact & Fields, may: (action: string) => boolean): boolean;
}

/** An attachment that the Edit tab offers as text, beside the metadata and the JSON. */
export interface SourceEditor {
  /** The value of `?part=` in the tab's address. */
  part: string;
  label: string;
  language: () => Extension;
  findAttachment(resource: Resource): JsonObject | undefined;
  /** Checks the text as it is typed, and is shown above the findings. */
  CheckPanel: ComponentType<SourceCheckProps>;
  /** Findings with a position in the text are left to `CheckPanel`, unless this keeps them. */
  keepsFinding(rule: string | null): boolean;
  /** Runs after a save that changed the text. */
  afterSave(artifact: ArtifactSummary, resource: Resource, revision: number): Promise<void>;
}

export interface SourceCheckProps {
  artifact: ArtifactSummary;
  text: string;
  /** Underlines these places in the editor. */
  onMarks: (marks: readonly EditorMark[] | undefined) => void;
  /** Moves the editor's cursor there. */
  onChoose: (mark: EditorMark) => void;
}
