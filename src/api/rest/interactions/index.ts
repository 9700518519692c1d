import type { Route } from '../route.js';
import { batch } from './batch.js';
import { history } from './history.js';
import { metadata } from './metadata.js';
import { patch } from './patch.js';
import { read, vread } from './read.js';
import { search } from './search.js';
import { conditionalRemove, conditionalUpdate, create, remove, update } from './write.js';

export const INTERACTIONS: Route[] = [
  metadata,
  read,
  vread,
  search,
  history,
  create,
  update,
  conditionalUpdate,
  patch,
  remove,
  conditionalRemove,
  batch,
];
