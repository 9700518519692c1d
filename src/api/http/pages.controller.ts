import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { Controller, Get, Param, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { installedPath } from '../../installation.js';
import { Allow } from './allow.js';
import { readAsset } from './assets.js';

/** The nonce is for the style sheet that the code editor makes. Script comes from files only. */
const policyWith = (nonce: string): string =>
  `default-src 'none'; script-src 'self'; style-src 'self' 'nonce-${nonce}'; img-src 'self' data:; ` +
  "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

async function sendPage(reply: FastifyReply): Promise<void> {
  const nonce = randomBytes(16).toString('base64');
  const page = await readFile(installedPath('dist', 'web', 'index.html'), 'utf8');
  await reply
    .type('text/html; charset=utf-8')
    .headers({ 'content-security-policy': policyWith(nonce), 'cache-control': 'no-store' })
    .send(page.replace('STYLE_NONCE', nonce));
}

/** Each of the app's addresses is named, so that a mistyped API path still gets its 404. */
@Controller()
export class PagesController {
  @Get()
  @Allow('public')
  catalogue(@Res() reply: FastifyReply): Promise<void> {
    return sendPage(reply);
  }

  @Get('artifacts/*')
  @Allow('public')
  artifact(@Res() reply: FastifyReply): Promise<void> {
    return sendPage(reply);
  }

  @Get('reviews')
  @Allow('public')
  reviews(@Res() reply: FastifyReply): Promise<void> {
    return sendPage(reply);
  }

  @Get('change-sets/:id')
  @Allow('public')
  changeSet(@Res() reply: FastifyReply): Promise<void> {
    return sendPage(reply);
  }

  @Get('new')
  @Allow('public')
  newArtifact(@Res() reply: FastifyReply): Promise<void> {
    return sendPage(reply);
  }

  @Get('import')
  @Allow('public')
  import(@Res() reply: FastifyReply): Promise<void> {
    return sendPage(reply);
  }

  @Get('admin/*')
  @Allow('public')
  admin(@Res() reply: FastifyReply): Promise<void> {
    return sendPage(reply);
  }

  @Get('sign-in')
  @Allow('public')
  signIn(@Res() reply: FastifyReply): Promise<void> {
    return sendPage(reply);
  }

  /** A file's name holds a hash of its content, so it never changes. */
  @Get('assets/:file')
  @Allow('public')
  async asset(@Param('file') file: string, @Res() reply: FastifyReply): Promise<void> {
    const { type, bytes } = await readAsset('web/assets', file);
    await reply
      .type(type)
      .header('cache-control', 'public, max-age=31536000, immutable')
      .send(bytes);
  }
}
