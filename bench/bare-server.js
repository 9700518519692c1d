// What Canonry is compared with: Fastify, sending prepared answers from a Map.
import { readFileSync } from 'node:fs';
import Fastify from 'fastify';

const answers = new Map(
  JSON.parse(readFileSync(process.argv[2], 'utf8')).map(([key, text]) => [key, Buffer.from(text)]),
);
const app = Fastify();
app.get('/*', ({ query }, reply) => {
  void reply.type('application/fhir+json; charset=utf-8').send(answers.get(query.canonical ?? ''));
});
app.post('/graphql', ({ body }, reply) => {
  void reply.type('application/json; charset=utf-8').send(answers.get(body.variables.canonical));
});
console.log(`listening on ${await app.listen({ port: 0, host: '127.0.0.1' })}`);
