// Installs and builds, each only when needed, so that a fresh clone needs no other set-up.
import './ensure-installed.js';
import './build-if-stale.js';
