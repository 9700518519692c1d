// Medplum's router and in-memory repository behind a bare route, holding the first N invented artifacts.
import { indexSearchParameterBundle } from '@medplum/core';
import { readJson } from '@medplum/definitions';
import { FhirRouter, makeSimpleRequest, MemoryRepository } from '@medplum/fhir-router';
import Fastify from 'fastify';
import { inventedBetween } from './artifacts.js';
import { loadMedplumDefinitions } from './medplum.js';

loadMedplumDefinitions();
indexSearchParameterBundle(readJson('fhir/r4/search-parameters.json'));
const [router, repository] = [new FhirRouter(), new MemoryRepository()];
for (const artifact of inventedBetween(0, Number(process.argv[2])))
  await repository.createResource(artifact);

const app = Fastify();
app.all('/*', async ({ method, url, body }) => {
  const [outcome, answer] = await router.handleRequest(
    makeSimpleRequest(method, url.slice(1), body),
    repository,
  );
  return answer ?? outcome;
});
console.log(`listening on ${await app.listen({ port: 0, host: '127.0.0.1' })}`);
