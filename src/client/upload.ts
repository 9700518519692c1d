import type { Sending } from './connection.js';

/** Several files as form data, each with its path as its file name, or else one body. */
export type Upload =
  FormData | { contentType: string; body: string | Uint8Array | AsyncIterable<Uint8Array> };

export const sendingOf = (upload: Upload): Sending =>
  'contentType' in upload
    ? { headers: { 'content-type': upload.contentType }, body: upload.body }
    : { body: upload };
