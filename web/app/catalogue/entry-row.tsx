import { Link } from 'react-router';
import { isReleased, pageOf } from '../api/artifact';
import { ArtifactRow } from '../ui/artifact-row';
import { inWords } from '../ui/format-text';
import type { Entry } from './catalogue-query';
import { GuideCounts } from './type-links';
import './catalogue.css';

const PLACES: Record<string, string | undefined> = {
  compose: 'Codes',
  concept: 'Codes',
  contained: 'Inside it',
  dataRequirement: 'Data that it reads',
  expansion: 'Codes',
  group: 'Groups',
  relatedArtifact: 'Refers to',
  text: 'Narrative',
  url: 'Canonical url',
};

const Marked = ({ parts }: { parts: Entry['label'] }) =>
  parts.map(({ text, word }, index) => (word === null ? text : <mark key={index}>{text}</mark>));

function Match({ entry, match }: { entry: Entry; match: Entry['matches'][number] }) {
  const { element, contentType, line, parts } = match;
  const isCql = entry.artifact.resourceType === 'Library' && contentType?.includes('/cql');
  return (
    <p className="match">
      {isCql ? (
        <Link to={`${pageOf(entry.artifact, 'cql')}#L${line}`}>CQL, line {line}</Link>
      ) : (
        <span className="muted">{PLACES[element] ?? inWords(element)}</span>
      )}{' '}
      <span className={line === null ? undefined : 'mono'}>
        <Marked parts={parts} />
      </span>
    </p>
  );
}

function versionsInWords(versions: { status: string }[]): string | false {
  const drafts = versions.filter((version) => !isReleased(version)).length;
  return (
    versions.length > 1 && `${versions.length} versions${drafts > 0 ? `, ${drafts} in draft` : ''}`
  );
}

export function EntryRow({ entry, showsUrl }: { entry: Entry; showsUrl?: boolean }) {
  const { artifact, label, description, matches } = entry;
  // Shortening it could hide the words that were searched for.
  const isMarked = description.some(({ word }) => word !== null);
  return (
    <ArtifactRow
      artifact={artifact}
      label={<Marked parts={label} />}
      summary={
        description.length > 0 && (
          <p className={isMarked ? 'summary' : 'summary short'}>
            <Marked parts={description} />
          </p>
        )
      }
      detail={[artifact.publisher, versionsInWords(artifact.versions)].filter(Boolean).join(' · ')}
    >
      {showsUrl && <small className="mono clipped">{artifact.url}</small>}
      {matches.map((match, index) => (
        <Match key={index} entry={entry} match={match} />
      ))}
      {artifact.resourceType === 'ImplementationGuide' && <GuideCounts guide={artifact} />}
    </ArtifactRow>
  );
}

export const keyOf = ({ artifact: { fhir, resourceType, id } }: Entry): string =>
  `${fhir} ${resourceType} ${id}`;
