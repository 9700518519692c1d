// The one list of features and kinds. Its order does not matter: hooks state their own.
export { catalogue } from '../features/catalogue/index.js';
export { changeSets } from '../features/change-sets/index.js';
export { comparison } from '../features/comparison/index.js';
export { guides } from '../features/guides/index.js';
export { evidence } from '../features/kinds/evidence/index.js';
export { library } from '../features/kinds/library/index.js';
export { measure } from '../features/kinds/measure/index.js';
export { messageDefinition } from '../features/kinds/message-definition/index.js';
export { testScript } from '../features/kinds/test-script/index.js';
export { lifecycle } from '../features/lifecycle/index.js';
export { packaging } from '../features/packaging/index.js';
export { review } from '../features/review/index.js';
export { signIn } from '../features/sign-in/index.js';
export { terminology } from '../features/terminology/index.js';
export { testCases } from '../features/test-cases/index.js';
export { testReports } from '../features/test-reports/index.js';
export { webhooks } from '../features/webhooks/index.js';
