import { importReportIn, type ImportReport } from '../../../src/fhir/files/import-report';
import { ApiError, errorFromOutcome, UNREACHABLE } from '../api/http';
import { refreshIfDue } from '../api/refresh';
import { storedToken } from '../api/token';

export interface NamedFile {
  name: string;
  file: File;
}

export type Report = ImportReport;

/** By XMLHttpRequest, since fetch does not tell how much has been sent. */
export async function upload(
  path: string,
  files: NamedFile[],
  onProgress: (share: number) => void,
): Promise<Report> {
  const body = new FormData();
  for (const { name, file } of files.toSorted((a, b) => (a.name < b.name ? -1 : 1)))
    body.append('file', file, name);
  await refreshIfDue();
  const call = new XMLHttpRequest();
  await new Promise((resolve, reject) => {
    call.open('POST', path);
    call.setRequestHeader('authorization', `Bearer ${storedToken() ?? ''}`);
    call.setRequestHeader('accept', 'application/fhir+json');
    call.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
    call.onload = resolve;
    call.onerror = () => reject(new ApiError(UNREACHABLE, 0));
    call.send(body);
  });
  if (call.status !== 200) throw errorFromOutcome(call.responseText, call.status);
  return importReportIn(JSON.parse(call.responseText) as Parameters<typeof importReportIn>[0]);
}
