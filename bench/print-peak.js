// For node --import: prints the most memory that the process has held, as it exits.
import { isMainThread } from 'node:worker_threads';

if (isMainThread)
  process.on('exit', () => console.error(`Peak: ${process.resourceUsage().maxRSS / 1024} MB`));
