export default {
  testMatch: ['<rootDir>/test/**/*.test.js'],
  roots: ['<rootDir>/test', '<rootDir>/src'],
  // Their package.json files are FHIR's, and no modules.
  modulePathIgnorePatterns: ['<rootDir>/test/inputs'],
  transform: {
    '\\.[jt]s$': ['@swc/jest', { jsc: { parser: { syntax: 'typescript' }, target: 'es2022' } }],
  },
  // Sources import each other by the name they have once compiled.
  moduleNameMapper: {
    '^(\\.{1,2}/.*)\\.js$': '$1',
    '^(fhir-kit-client)$': '<rootDir>/node_modules/$1/dist/index.js',
  },
  // These come as ES modules only.
  transformIgnorePatterns: ['/node_modules/(?!fhir-kit-client/|jose/)'],
  testTimeout: 120_000,
  maxWorkers: 2,
};
