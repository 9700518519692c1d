import { EntitySchema } from 'typeorm';
import type { SigningKey } from '../../contract/signatures.js';
import {
  booleanColumn,
  optionalTextColumn,
  primary,
  resourceKeyColumn,
  textColumn,
} from '../../core/storage/columns.js';
import type { Signed } from './signed-text.js';

export interface SigningKeyRow extends SigningKey {
  /** The `x` of its JWK. */
  publicKey: string;
}

export const SigningKeyEntity = new EntitySchema<SigningKeyRow>({
  name: 'signing_key',
  columns: {
    id: primary(textColumn()),
    publicKey: textColumn('public_key'),
    state: textColumn(),
    createdAt: textColumn('created_at'),
  },
});

export interface SignatureRow extends Signed {
  resourceKey: number;
  /** The SHA-256 of the JWS. */
  id: string;
  /** Of the revision that it is about. */
  digest: string;
  /** False if it came with an import. Nobody here has checked it then. */
  signedHere: boolean;
}

export const SignatureEntity = new EntitySchema<SignatureRow>({
  name: 'release_signature',
  columns: {
    resourceKey: primary(resourceKeyColumn),
    id: primary(textColumn()),
    digest: textColumn(),
    signedHere: booleanColumn('signed_here'),
    jws: textColumn(),
    disclosure: optionalTextColumn(),
  },
});
