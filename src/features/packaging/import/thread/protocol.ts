import type { Caller } from '../../../../core/access/permissions.js';
import type { ImportReport } from '../../../../fhir/files/import-report.js';
import type { ImportOptions } from '../import-run.js';
import type { Piece } from './pieces.js';

/** What the import thread asks of the server. */
export interface ServerSide {
  nextPiece(upload: number): Promise<Piece | undefined>;
  /** Calls `useTurn` back once no other write is under way. */
  awaitTurn(): Promise<void>;
  /** The cache keys that a commit has outdated. Nothing, if any may be. */
  changed(keys: string[] | undefined): void;
}

/** What the server asks of the import thread. */
export interface ThreadSide {
  import(upload: number, caller: Caller, options: ImportOptions): Promise<ImportReport>;
  useTurn(): Promise<void>;
  close(): Promise<void>;
}

/** The thread's entry file. It loads every feature, so it belongs to the server, which provides this. */
export abstract class ImportWorkerEntry {
  abstract readonly url: URL;
}
