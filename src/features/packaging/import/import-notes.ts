import { builtFolderOf } from '../../../fhir/files/file-kinds.js';
import type { ImportReport } from '../../../fhir/files/import-report.js';
import type { FileNote } from '../../../fhir/files/note-groups.js';

type List = 'refused' | 'warnings' | 'ignored';

export interface NotePlace {
  file: string;
  place?: string | undefined;
  order: number;
}

/** The three lists of a report. They come out in the order of reading, whenever a note was made. */
export class ImportNotes {
  private readonly lists: Record<List, (FileNote & { order: number })[]> = {
    refused: [],
    warnings: [],
    ignored: [],
  };
  private copiesByFolder = new Map<string, number>();

  add(list: List, { file, place, order }: NotePlace, reason: string): void {
    this.lists[list].push({
      file,
      reason: place === undefined ? reason : `${place}: ${reason}`,
      order,
    });
  }

  /** A built copy gave way to its source. All those of one folder make one note. */
  passOver(file: string): void {
    const folder = builtFolderOf(file);
    this.copiesByFolder.set(folder, (this.copiesByFolder.get(folder) ?? 0) + 1);
  }

  /** Gives a function that takes back the notes made after this call. */
  mark(): () => void {
    const lengths = Object.values(this.lists).map((list) => [list, list.length] as const);
    const copies = new Map(this.copiesByFolder);
    return () => {
      for (const [list, length] of lengths) list.length = length;
      this.copiesByFolder = new Map(copies);
    };
  }

  count(list: List): number {
    return this.lists[list].length;
  }

  toLists(): Pick<ImportReport, List> {
    const sorted = (list: List) =>
      this.lists[list]
        .toSorted((a, b) => a.order - b.order)
        .map(({ file, reason }) => ({ file, reason }));
    const copies = [...this.copiesByFolder].map(([file, count]) => ({
      file,
      reason:
        count === 1
          ? '1 built copy differs from its source, and is passed over.'
          : `${count} built copies differ from their sources, and are passed over.`,
    }));
    return {
      refused: sorted('refused'),
      warnings: sorted('warnings'),
      ignored: [...sorted('ignored'), ...copies],
    };
  }
}
