import { setImmediate as nextTurn } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { ResourceBodies } from '../../core/artifacts/resource-bodies.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { wordsOf } from '../../core/search/index/words.js';
import { parseStored } from '../../fhir/stored-json.js';
import { Settings } from '../../settings.js';
import { CatalogueRepository } from './catalogue.repository.js';
import { excerptOf, marked, withoutMarkup, wordsMarkedIn, type TextPart } from './marked-text.js';
import { matchesIn, type Match } from './matches.js';

const DESCRIPTION_LENGTH = 200;

export interface Entry {
  artifact: StoredResource;
  label: TextPart[];
  description: TextPart[];
  matches: Match[];
}

function entryOf(artifact: StoredResource, description: string, words: string[]): Entry {
  const label = artifact.title ?? artifact.name ?? artifact.id;
  const text = description.trim() === label ? '' : withoutMarkup(description);
  return {
    artifact,
    label: marked(label, words),
    description: excerptOf(text, words, DESCRIPTION_LENGTH),
    matches: [],
  };
}

/** What a row of the catalogue says of its artifact. */
@Injectable()
export class CatalogueEntries {
  constructor(
    private readonly repository: CatalogueRepository,
    private readonly bodies: ResourceBodies,
    private readonly settings: Settings,
  ) {}

  /** A body is read only for words that the title and the description do not show. */
  async of(
    artifacts: readonly StoredResource[],
    search: string,
    spendBytes: (bytes: number) => void,
  ): Promise<Entry[]> {
    const words = [...new Set(wordsOf(search))];
    const descriptions = await this.repository.descriptionsOf(artifacts);
    const entries = artifacts.map((it) => entryOf(it, descriptions.get(it.key) ?? '', words));
    // Past this a row goes without its excerpts, which is better than no answer.
    let bytesLeft = 2 * this.settings.maxBodyBytes;
    const unexplained = entries.flatMap((entry) => {
      const shown = [...wordsMarkedIn([...entry.label, ...entry.description])];
      const unseen = words.filter((word) => !shown.some((it) => it.startsWith(word)));
      if (unseen.length === 0 || entry.artifact.size > bytesLeft) return [];
      bytesLeft -= entry.artifact.size;
      spendBytes(entry.artifact.size);
      return { entry, unseen };
    });
    const bodies = await this.bodies.bytesOfAll(unexplained.map(({ entry }) => entry.artifact));
    for (const [index, { entry, unseen }] of unexplained.entries()) {
      entry.matches = matchesIn(parseStored(bodies[index] as Buffer), entry.artifact.fhir, unseen);
      await nextTurn();
    }
    return entries;
  }
}
