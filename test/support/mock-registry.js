import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { packageWith } from './archives.js';
import { library } from './resources.js';

/** A registry on loopback that, like FHIR's public one, tells of no dependencies. */
export class MockRegistry {
  requests = [];
  archives = new Map();
  described = new Map();
  /** It may answer a request itself, and then gives something. */
  intercept = () => undefined;

  async start(certificate) {
    this.server = certificate
      ? createTlsServer({
          cert: readFileSync(certificate.cert),
          key: readFileSync(certificate.key),
        })
      : createServer();
    this.server.on('request', (request, response) => {
      this.requests.push({ url: request.url, token: request.headers.authorization });
      if (this.intercept(request, response)) return;
      const described = this.described.get(request.url);
      const body = described ? JSON.stringify(described) : this.archives.get(request.url);
      response.writeHead(body ? 200 : 404).end(body);
    });
    this.server.listen(0, '127.0.0.1');
    await once(this.server, 'listening');
    this.address = `${certificate ? 'https' : 'http'}://127.0.0.1:${this.server.address().port}`;
    return this;
  }

  stop() {
    this.server.close().closeAllConnections();
  }

  /** By default it holds one released Library, whose canonical `canonicalIn` gives. */
  async add(id, dependencies = {}, { dist, manifest, resources } = {}) {
    const [name, version] = id.split('@');
    const bytes = await packageWith(
      { name, version, dependencies, ...manifest },
      ...(resources ?? [library({ url: urlIn(name), version, status: 'active' })]),
    );
    const path = `/${name}/${version}`;
    this.archives.set(path, bytes);
    const shasum = createHash('sha1').update(bytes).digest('hex');
    const { versions } = this.described.get(`/${name}`) ?? {};
    this.described.set(`/${name}`, {
      'dist-tags': { latest: version },
      versions: {
        ...versions,
        [version]: { dist: { shasum, tarball: this.address + path, ...dist } },
      },
    });
  }
}

const urlIn = (name) => `http://example.org/${name}/Library/Own`;

export const canonicalIn = (id) => `${urlIn(id.split('@')[0])}|${id.split('@')[1]}`;
