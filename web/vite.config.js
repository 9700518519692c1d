import { defineConfig, normalizePath } from 'vite';
import { inProject } from '../scripts/project.js';

const folder = (path) => normalizePath(inProject(path, '/'));

/** src/fhir is the only part of the server that the build counts among the web app's inputs. */
const onlyFhirFromServer = {
  name: 'only-fhir-from-server',
  load(id) {
    if (id.startsWith(folder('src')) && !id.startsWith(folder('src/fhir')))
      this.error(`The web app may import only src/fhir from the server, and not ${id}.`);
  },
};

export default defineConfig({
  root: inProject('web/app'),
  plugins: [onlyFhirFromServer],
  build: { outDir: inProject('dist/web'), emptyOutDir: true, assetsInlineLimit: 0 },
  // By default Vite serves the whole project, and so the admin token in the data folder.
  server: { fs: { allow: ['web/app', 'src/fhir', 'node_modules'].map(folder) } },
});
