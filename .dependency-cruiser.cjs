// Top to bottom. A folder may import from its own row and from the rows below it.
const layers = [
  ['cli'],
  ['server', 'maintenance'],
  ['web'],
  ['rest', 'graphql'],
  ['http'],
  ['comparison'],
  ['kinds'],
  ['review', 'packaging', 'webhooks'],
  ['dependencies', 'search', 'validation'],
  ['artifacts'],
  ['access'],
  ['storage'],
  ['versioning'],
  ['fhir'],
];
const folders = (names) => `^src/(${names.join('|')})/`;

module.exports = {
  forbidden: [
    ...layers.slice(1).map((layer, index) => ({
      name: `${layer.join('-')}-imports-point-down`,
      severity: 'error',
      from: { path: folders(layer) },
      to: { path: folders(layers.slice(0, index + 1).flat()) },
    })),
    {
      name: 'every-folder-has-a-layer',
      severity: 'error',
      from: {},
      to: { path: '^src/[^/]+/', pathNot: folders(layers.flat()) },
    },
    {
      name: 'pure-folders-stay-pure',
      severity: 'error',
      from: { path: folders(['versioning', 'fhir']) },
      to: { path: 'node_modules/(@nestjs|typeorm|fastify)/' },
    },
    {
      name: 'no-cycles',
      severity: 'error',
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    },
    {
      name: 'no-development-packages-at-run-time',
      severity: 'error',
      from: {},
      to: { dependencyTypes: ['npm-dev', 'npm-no-pkg'], pathNot: 'node_modules/@types/' },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'default'],
    },
  },
};
