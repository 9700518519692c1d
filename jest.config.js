export default {
  // Unit tests stand beside their sources. Those in test/ go through the built server, or are slow.
  testMatch: ['<rootDir>/{src,test}/**/*.test.js'],
  roots: ['<rootDir>/test', '<rootDir>/src'],
  // Their package.json files are FHIR's, and no modules.
  modulePathIgnorePatterns: ['<rootDir>/test/inputs'],
  transform: {
    '\\.[jt]s$': [
      '@swc/jest',
      {
        jsc: {
          parser: { syntax: 'typescript', decorators: true },
          transform: { legacyDecorator: true, useDefineForClassFields: false },
          target: 'es2022',
        },
      },
    ],
  },
  // Sources import each other by the name they have once compiled.
  moduleNameMapper: {
    // cql-exec-fhir has both NAME.xml and NAME.xml.js.
    '^(\\.{1,2}/.*)(?<!\\.xml)\\.js$': '$1',
    '^(fhir-kit-client)$': '<rootDir>/node_modules/$1/dist/index.js',
  },
  // These come as ES modules only. Of Nest, only the decorators load here, so a test calls `new` itself.
  transformIgnorePatterns: ['/node_modules/(?!@nestjs/common/|fhir-kit-client/|jose/)'],
  // The folders whose rules have unit tests. The rest runs in the built server, which Jest does not see.
  collectCoverageFrom: [
    'src/{fhir,versioning,core/{binding,terminology,validation},features/{review,lifecycle,guides,kinds}}/**/*.ts',
    '!**/{rest,graphql,cli,worker}/**',
    '!**/*.{module,repository,entity,entities}.ts',
  ],
  coverageReporters: ['text-summary', 'html'],
  testTimeout: 120_000,
  // One more than CI has cores, since some files mostly wait for a timer or a browser.
  maxWorkers: 3,
};
