// Writes docs/schema.graphql from the built server. A test holds the two against each other.
import { writeFileSync } from 'node:fs';
import { schemaOf, startBuiltServer } from './built-server.js';
import { inProject } from './project.js';

const server = await startBuiltServer();
writeFileSync(inProject('docs/schema.graphql'), await schemaOf(server));
await server.stop();
