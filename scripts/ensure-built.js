// Installs and builds, each only when needed, so that a fresh clone needs no other set-up.
// It takes the arguments of build.js.
import './ensure-installed.js';
import './build.js';
