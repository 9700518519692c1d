// Top to bottom. A folder may import from its own row and from the rows below it.
const layers = [
  ['cli'],
  ['server'],
  ['features'],
  ['api/rest', 'api/graphql', 'api/cli'],
  ['api/http', 'api/shapes'],
  ['core/evaluation'],
  ['core/validation', 'core/search'],
  ['core/terminology'],
  ['core/binding'],
  ['core/artifacts'],
  ['core/access'],
  ['core/storage'],
  ['client'],
  ['contract'],
  ['versioning'],
  ['fhir'],
];
const folders = (names) => `^src/(${names.join('|')})/`;

/** The first group is the feature's folder. */
const FEATURE = '^(src/features/(?:kinds/[^/]+|(?!kinds/)[^/]+))/';
const FEATURE_API = '^src/features/.+(/(rest|graphql|cli)/|-api\\.module\\.ts$)';

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    ...layers
      .slice(1)
      .map((layer, index) =>
        forbid(
          `${layer.join('-')}-imports-point-down`,
          { path: folders(layer) },
          { path: folders(layers.slice(0, index + 1).flat()) },
        ),
      ),
    forbid(
      'core-knows-no-api',
      { path: '^src/core/' },
      { path: '^src/(api|features|server|cli)/' },
    ),
    forbid('api-knows-no-feature', { path: '^src/api/' }, { path: '^src/(features|server|cli)/' }),
    forbid(
      'every-folder-has-a-layer',
      {},
      { path: '^src/((api|core)/[^/]+|(?!api/|core/)[^/]+)/', pathNot: folders(layers.flat()) },
    ),
    forbid(
      'features-import-one-another-through-index',
      // The command line is exempt: an index loads Nest, which a client command has no use for.
      { path: FEATURE, pathNot: `${FEATURE}cli/` },
      // So are GraphQL types, which an index would load even where there is no API.
      { path: FEATURE, pathNot: ['^$1/', `${FEATURE}index\\.ts$`, '/graphql/[^/]+\\.types\\.ts$'] },
    ),
    forbid(
      'the-server-imports-features-through-index',
      { path: '^src/server/' },
      { path: FEATURE, pathNot: `${FEATURE}index\\.ts$` },
    ),
    forbid(
      'services-import-no-api-of-their-feature',
      { path: FEATURE, pathNot: [FEATURE_API, `${FEATURE}index\\.ts$`] },
      { path: FEATURE_API },
    ),
    forbid(
      'an-index-loads-its-api-on-demand',
      { path: `${FEATURE}index\\.ts$` },
      { path: FEATURE_API, dynamic: false },
    ),
    forbid(
      'only-a-kind-imports-a-kind',
      { path: '^src/features/', pathNot: '^src/features/kinds/' },
      { path: '^src/features/kinds/' },
    ),
    forbid(
      'pure-folders-stay-pure',
      { path: folders(['versioning', 'fhir']) },
      { path: 'node_modules/(@nestjs|typeorm|fastify)/' },
    ),
    forbid(
      'the-client-loads-no-package',
      { path: folders(['client']) },
      { path: '^(?!src/(client|contract|fhir)/)', reachable: true },
    ),
    forbid(
      'pages-reach-a-kind-through-its-list',
      { path: '^web/app/', pathNot: '^web/app/kinds/' },
      { path: '^web/app/kinds/[^/]+/' },
    ),
    forbid(
      'distilling-needs-no-server',
      { path: '^scripts/definitions/' },
      { path: '^(src|dist|migrations)/', reachable: true },
    ),
    forbid('the-server-imports-no-script', { path: '^(src|migrations)/' }, { path: '^scripts/' }),
    forbid('no-cycles', {}, { circular: true }),
    forbid(
      'no-development-packages-at-run-time',
      { path: '^(src|migrations)/' },
      { dependencyTypes: ['npm-dev', 'npm-no-pkg'], pathNot: 'node_modules/@types/' },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '\\.(test|fixtures)\\.js$' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: {
      extensions: ['.ts', '.tsx', '.js'],
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'default'],
    },
  },
};
