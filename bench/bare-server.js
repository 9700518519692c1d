import { readFileSync } from 'node:fs';
import Fastify from 'fastify';

const bytes = readFileSync(process.argv[2]);
const app = Fastify();
app.get(
  '/',
  (_request, reply) => void reply.type('application/fhir+json; charset=utf-8').send(bytes),
);
console.log(`listening on ${await app.listen({ port: 0, host: '127.0.0.1' })}`);
