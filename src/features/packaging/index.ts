import type { Feature } from '../feature.js';
import { PackagingModule } from './packaging.module.js';
import {
  PackageChunkEntity,
  PackageClaimEntity,
  PackageEntity,
} from './registry/package.entities.js';

export { isPackageName, releaseOf } from './archive/package-json.js';
export { FileReader, type IncomingFile, type IncomingFiles } from './files/file-reader.js';
export { SourceFormats, type SourceFile } from './files/source-formats.js';
export {
  SourcePairings,
  type MissingSource,
  type NotedResource,
  type PairableSource,
  type SourceMatcher,
  type Whereabouts,
} from './files/source-pairings.js';
export { uploadedFiles } from './files/uploaded-files.js';
export { Importer } from './import/importer.js';
export { hintAtOtherReleases } from './import/other-fhir-versions.js';
export { freeId } from './import/stored-ids.js';
export { PackagingModule } from './packaging.module.js';
export { GuidePackages, packageNameOf } from './registry/guide-packages.js';
export { PackageEntity } from './registry/package.entities.js';
export { PackageRepository } from './registry/package.repository.js';

export const packaging: Feature = {
  services: PackagingModule,
  loadApi: async () => (await import('./packaging-api.module.js')).PackagingApiModule,
  entities: [PackageEntity, PackageChunkEntity, PackageClaimEntity],
};
