import { useRef, useState } from 'react';
import { FHIR_RELEASES } from '../api/artifact';
import { useAction } from '../api/use-action';
import { useViewer } from '../shell/viewer';
import { Field } from '../ui/forms/form';
import { ErrorNotice } from '../ui/loading-states';
import { PageHeading } from '../ui/title';
import { droppedFiles, named } from './dropped-files';
import { ImportReport } from './import-report';
import { upload, type NamedFile, type Report } from './upload';

function importPath(options: FormData): string {
  const [fhir, base] = [options.get('fhir') as string, (options.get('base') as string).trim()];
  const query = new URLSearchParams({
    asDraft: String(!options.has('keepStatus')),
    asReleased: String(options.has('asReleased')),
    atomic: String(options.has('atomic')),
    fhirFromPackage: String(fhir === ''),
    ...(base && { base }),
  });
  return `/fhir/${fhir.toLowerCase() || 'r4'}/$import?${query.toString()}`;
}

export default function ImportPage() {
  const { may } = useViewer();
  const options = useRef<HTMLFormElement>(null);
  const [isOver, setOver] = useState(false);
  const [keepsStatus, setKeepsStatus] = useState(true);
  const [asReleased, setAsReleased] = useState(false);
  const [sent, setSent] = useState(0);
  const [report, setReport] = useState<Report>();
  const { run, isBusy, error } = useAction();

  const start = (chosen: NamedFile[] | Promise<NamedFile[]>) =>
    run(async () => {
      setReport(undefined);
      setSent(0);
      const files = await chosen;
      if (files.length > 0)
        setReport(
          await upload(importPath(new FormData(options.current ?? undefined)), files, setSent),
        );
    });

  return (
    <>
      <PageHeading
        title="Import"
        lead="FHIR JSON or XML, Bundles, NDJSON, packages (.tgz), ModelInfo and .cql files."
      />
      <div className="with-side">
        <div className="stack">
          <label
            className={isOver ? 'drop-zone over' : 'drop-zone'}
            onDragOver={(event) => {
              event.preventDefault();
              setOver(true);
            }}
            onDragLeave={() => setOver(false)}
            onDrop={(event) => {
              event.preventDefault();
              setOver(false);
              start(droppedFiles(event.dataTransfer));
            }}
          >
            <strong>Drop files, a folder or a package here</strong>
            <span className="button primary">Choose files</span>
            <input
              type="file"
              className="unseen"
              multiple
              disabled={isBusy}
              onChange={({ target }) => {
                start(named(target.files ?? []));
                target.value = '';
              }}
            />
          </label>
          {isBusy && (
            <Field
              label={sent < 1 ? `Sending: ${Math.round(sent * 100)}%` : 'Reading and storing…'}
            >
              <progress value={sent < 1 ? sent : undefined} />
            </Field>
          )}
          <ErrorNotice error={error} />
          {report && <ImportReport report={report} />}
        </div>
        <form
          ref={options}
          className="card card-body stack"
          aria-label="Options"
          onSubmit={(event) => event.preventDefault()}
        >
          <Field label="FHIR release">
            <select name="fhir">
              <option value="">The package's own, or R4</option>
              {FHIR_RELEASES.map((release) => (
                <option key={release}>{release}</option>
              ))}
            </select>
          </Field>
          <Field label="Base url" hint="Gives a .cql or ModelInfo file its canonical.">
            <input name="base" placeholder="https://example.org/fhir" />
          </Field>
          <label className="check">
            <input type="checkbox" name="atomic" />
            Store nothing unless all can be stored
          </label>
          {may('store-released') ? (
            <>
              <label className="check">
                <input
                  type="checkbox"
                  name="keepStatus"
                  checked={keepsStatus}
                  onChange={({ target }) => setKeepsStatus(target.checked)}
                />
                Keep the status of what was released elsewhere, instead of making it a draft
              </label>
              <label className="check">
                <input
                  type="checkbox"
                  name="asReleased"
                  checked={asReleased && keepsStatus}
                  disabled={!keepsStatus}
                  onChange={({ target }) => setAsReleased(target.checked)}
                />
                <span>
                  Store what has no status of its own as released
                  <small className="block">
                    {keepsStatus
                      ? 'Such as a bare ModelInfo or .cql file. It skips review, and cannot be edited afterwards.'
                      : 'Not while everything is stored as a draft.'}
                  </small>
                </span>
              </label>
            </>
          ) : (
            <small>Every artifact is stored as a draft.</small>
          )}
        </form>
      </div>
    </>
  );
}
