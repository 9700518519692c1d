import { build } from 'vite';
import { inProject } from './project.js';

export const buildWebApp = () =>
  build({
    configFile: false,
    root: inProject('web/app'),
    logLevel: 'error',
    build: { outDir: inProject('dist/web'), emptyOutDir: true, assetsInlineLimit: 0 },
  });
