// Also npm's `prepare`, which is the only script that runs for an install from a git URL.
import { isBuilt } from './build-stamp.js';

if (!isBuilt()) await import('./build.js');
