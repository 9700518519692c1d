// All that the commands use. It is loaded on demand, since it brings jose and zod.
export { verificationLines } from './print-verification.js';
export { readTrustedKeys } from './trusted-keys.js';
export { demandVerified, verifyFile } from './verify-files.js';
