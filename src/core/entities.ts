import { AuditEntity, TokenEntity } from './access/access.entities.js';
import { TeamEntity } from './access/teams/team.entity.js';
import {
  ResourceEntity,
  RevisionEntity,
  VersionLineEntity,
} from './artifacts/artifact.entities.js';
import {
  ChangeSetEntity,
  ChangeSetEntryEntity,
} from './binding/change-sets/change-set.entities.js';
import { GraphNameEntity, GraphNodeEntity } from './binding/graph/graph.entities.js';
import {
  ImportedMemberEntity,
  ImportedPackageEntity,
} from './binding/imported-packages/imported-package.entities.js';
import { LockEntity } from './binding/locks/lock.entity.js';
import { SearchValueEntity } from './search/index/search-value.entity.js';
import { MarkerEntity } from './storage/marker.entity.js';
import { PieceEntity } from './storage/pieces.js';

/** Every table of the core but `search_text`, whose columns differ between the databases. */
export const CORE_ENTITIES = [
  AuditEntity,
  ChangeSetEntity,
  ChangeSetEntryEntity,
  GraphNameEntity,
  GraphNodeEntity,
  ImportedMemberEntity,
  ImportedPackageEntity,
  LockEntity,
  MarkerEntity,
  PieceEntity,
  ResourceEntity,
  RevisionEntity,
  SearchValueEntity,
  TeamEntity,
  TokenEntity,
  VersionLineEntity,
];
