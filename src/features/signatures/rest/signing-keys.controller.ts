import { Controller, Get, Post } from '@nestjs/common';
import { Allow, CurrentCaller } from '../../../api/http/allow.js';
import { Exchanges } from '../../../api/http/exchanges.js';
import type { PublicKeySet, SigningKey } from '../../../contract/signatures.js';
import type { Caller } from '../../../core/access/permissions.js';
import { SigningKeys } from '../keys/signing-keys.js';

@Controller()
export class SigningKeysController {
  constructor(private readonly keys: SigningKeys) {}

  @Get('.well-known/jwks.json')
  @Allow('public', 'Gives the public keys of all signed releases, as a JWK Set.')
  @Exchanges({ gives: 'PublicKeySet' })
  publicKeys(): Promise<PublicKeySet> {
    return this.keys.publicKeys();
  }

  @Get('api/signing-keys')
  @Allow('manage-keys', 'Lists the signing keys, newest first.')
  @Exchanges({ gives: ['SigningKey'] })
  list(@CurrentCaller() caller: Caller): Promise<SigningKey[]> {
    return this.keys.list(caller);
  }

  @Post('api/signing-keys')
  @Allow('manage-keys', 'Rotates the signing key. Earlier signatures stay valid.')
  @Exchanges({ gives: 'SigningKey' })
  rotate(@CurrentCaller() caller: Caller): Promise<SigningKey> {
    return this.keys.rotate(caller);
  }
}
