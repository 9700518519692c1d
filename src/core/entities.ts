import { AuditEntity, TokenEntity } from './access/access.entities.js';
import { LockEntity } from './binding/locks/lock.entity.js';
import { MarkerEntity } from './storage/marker.entity.js';

export const CORE_ENTITIES = [AuditEntity, LockEntity, MarkerEntity, TokenEntity];
