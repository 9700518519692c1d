import type { Feature } from '../feature.js';
import { SignatureEntity, SigningKeyEntity } from './signature.entities.js';
import { SignaturesModule } from './signatures.module.js';

export { publicKeyOf } from './keys/key-forms.js';
export { SigningKeys } from './keys/signing-keys.js';
export { ReleaseSigner } from './release-signer.js';
export { IMPORTED_SIGNATURES, Signatures } from './signatures.js';
export { SignaturesModule } from './signatures.module.js';
export { isGenuine, openSignature, signedIn, type OpenedSignature } from './signed-text.js';
export { identityOf, type Identity } from './statement.js';

export const signatures: Feature = {
  services: SignaturesModule,
  loadApi: async () => (await import('./signatures-api.module.js')).SignaturesApiModule,
  entities: [SignatureEntity, SigningKeyEntity],
};
