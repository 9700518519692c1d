// Modules that a package loads whether or not they are wanted, and what the bundle has in their
// place. A path that a newer package no longer has only makes the start slower.
const NOTHING = 'module.exports = {};';

const OTHER_DATABASES = [
  ...['aurora-mysql', 'aurora-postgres', 'better-sqlite3', 'capacitor', 'cockroachdb', 'cordova'],
  ...['expo', 'mongodb', 'mysql', 'nativescript', 'oracle', 'react-native', 'sap', 'spanner'],
  ...['sqljs', 'sqlserver'],
].join('|');

const UNUSED = [
  [RegExp(`typeorm.driver.(${OTHER_DATABASES}).\\w+Driver(Factory)?\\.js$`), NOTHING],
  [/typeorm.connection.ConnectionOptionsReader\.js$/, NOTHING],
  // GraphqlController has the routes.
  [/mercurius.lib.routes\.js$/, NOTHING],
  // Nest's own log is off. These two would load `fetch` and the calendars of Intl.
  [/@nestjs.common.services.utils.redact\.util\.js$/, 'export const createRedactor = () => {};'],
  [
    /@nestjs.common.services.utils.format-log-timestamp\.util\.js$/,
    'export const formatLogTimestamp = () => new Date().toISOString();',
  ],
  // Messages in other languages.
  [/zod.v4.locales.index\.js$/, 'export {};'],
];

export const leaveOutUnused = {
  name: 'leave-out-unused',
  setup(build) {
    for (const [filter, contents] of UNUSED) build.onLoad({ filter }, () => ({ contents }));
  },
};
