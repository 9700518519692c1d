import { newUrl } from './resources.js';

export const HANDED_OVER = 'canonry_worker_requests_total';

/** An invented draft of about 50 bytes for each concept. The default is too large for the main thread. */
export const largeCodeSystem = (fields = {}, concepts = 10_000) => ({
  resourceType: 'CodeSystem',
  url: newUrl('CodeSystem'),
  version: '1.0.0',
  name: 'Invented',
  status: 'draft',
  content: 'complete',
  caseSensitive: true,
  concept: Array.from({ length: concepts }, (_, at) => ({
    code: `C${at}`,
    display: `Invented finding ${at}`,
  })),
  ...fields,
});
