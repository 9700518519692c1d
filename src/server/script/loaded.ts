import { channel } from 'node:diagnostics_channel';

/** The server publishes here once it has run the code of a start, which is the code worth caching. */
export const serverLoaded = channel('canonry:server-loaded');
