import { Controller, Get, Post, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Allow, CurrentCaller } from '../../../api/http/allow.js';
import { Exchanges } from '../../../api/http/exchanges.js';
import { bodyOf } from '../../../api/http/plain-request.js';
import type { PublicKeySet, SigningKey } from '../../../contract/signatures.js';
import type { Caller } from '../../../core/access/permissions.js';
import { Settings } from '../../../settings.js';
import { SigningKeys } from '../keys/signing-keys.js';

/** The server makes the key. Someone who sends one must not be led to think that it is used. */
const Rotation = z.strictObject({});

@Controller()
export class SigningKeysController {
  constructor(
    private readonly keys: SigningKeys,
    private readonly settings: Settings,
  ) {}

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
  @Exchanges({ body: Rotation, gives: 'SigningKey' })
  async rotate(
    @CurrentCaller() caller: Caller,
    @Req() request: FastifyRequest,
  ): Promise<SigningKey> {
    await bodyOf(request, Rotation, this.settings);
    return this.keys.rotate(caller);
  }
}
