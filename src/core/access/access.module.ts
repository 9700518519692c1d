import { Module } from '@nestjs/common';
import { AdminToken } from './admin-token.js';
import { AuditLog } from './audit-log.js';
import { Authenticator } from './authenticator.js';
import { OpenId } from './openid.js';
import { Teams } from './teams/teams.js';
import { Tokens } from './tokens.js';

const services = [AdminToken, AuditLog, Authenticator, OpenId, Teams, Tokens];

@Module({ providers: services, exports: services })
export class AccessModule {}
