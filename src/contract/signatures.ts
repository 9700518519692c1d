/** A public key as a JSON Web Key. */
export interface PublicKey {
  kty: 'OKP';
  crv: 'Ed25519';
  x: string;
  /** Its RFC 7638 thumbprint. */
  kid: string;
  alg: 'EdDSA';
  use: 'sig';
}

/** Every key that the repository has ever signed with. */
export interface PublicKeySet {
  keys: PublicKey[];
}

export interface SigningKey {
  /** The `kid` of its signatures. */
  id: string;
  /** `spare` is the key of a server that lacked the current one. */
  state: 'current' | 'spare' | 'rotated';
  createdAt: string;
}
