export const PUBLIC_KEYS = '/.well-known/jwks.json';
