/** The server publishes on this diagnostics channel once it has run the code of a start, which is the code worth caching. */
export const SERVER_LOADED = 'canonry:server-loaded';
