import { fork } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';

const PATIENCE_MS = 1000;

const isRunning = (child) => child?.exitCode === null && child.signalCode === null;

/** Resolves once the process is gone, and with it its lock on the data folder. */
async function end(child) {
  if (!isRunning(child)) return;
  const timer = setTimeout(() => child.kill('SIGKILL'), PATIENCE_MS);
  if (!child.killed) child.kill('SIGTERM');
  await once(child, 'exit');
  clearTimeout(timer);
}

/** `canonry serve` in a child process. Emits `listening`, and `stopped` if it ends by itself. */
export class DevServer extends EventEmitter {
  #flags;
  #current;
  #standby;
  #isClosed = false;
  #address;
  #settle;

  constructor(flags) {
    super();
    this.#flags = flags;
    this.#standby = this.#fork();
    this.#holdRequests();
  }

  /** Waits for a start that is under way. Gives nothing if the server is down. */
  address() {
    return this.#address;
  }

  /** If `compile` fails, the server is down until the next restart: old code would mislead. */
  async restartAfter(compile) {
    const began = performance.now();
    const previous = this.#current;
    this.#current = undefined;
    this.#holdRequests();
    const [compiled] = await Promise.allSettled([compile(), end(previous)]);
    if (compiled.status === 'rejected') {
      this.#release(undefined);
      throw compiled.reason;
    }
    if (!this.#isClosed) this.#start(began);
  }

  async close() {
    this.#isClosed = true;
    await Promise.all([this.#current, this.#standby].map(end));
  }

  #fork() {
    return fork(new URL('standby.js', import.meta.url), this.#flags, {
      execArgv: ['--enable-source-maps'],
      // Out of Ctrl-C's reach, so that it is told to stop only once. Windows would open a console.
      detached: process.platform !== 'win32',
      stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
    });
  }

  #start(began) {
    const child = (this.#current = isRunning(this.#standby) ? this.#standby : this.#fork());
    this.#standby = undefined;
    let token = process.env.CANONRY_ADMIN_TOKEN?.trim();

    // The server's own lines about its address name a port that changes on each start.
    createInterface(child.stdout).on('line', (line) => {
      const [, tokenFile] = /^The admin token is kept in (.+)/.exec(line) ?? [];
      const [, address] = /^Canonry is listening on (.+)/.exec(line) ?? [];
      if (tokenFile) token = readFileSync(tokenFile, 'utf8').trim();
      else if (address) {
        if (child !== this.#current) return;
        this.#release(address);
        this.emit('listening', { token, seconds: ((performance.now() - began) / 1000).toFixed(1) });
      } else if (!/^(Admin token|Sign in as the admin):/.test(line)) console.log(line);
    });
    child.on('close', (code) => {
      if (child !== this.#current || this.#isClosed) return;
      this.#release(undefined);
      this.emit('stopped', code);
    });
    // If it has died meanwhile, `close` says so.
    child.send('start', () => undefined);
  }

  #holdRequests() {
    this.#address = this.#settle ? this.#address : new Promise((it) => (this.#settle = it));
  }

  #release(address) {
    this.#settle?.(address);
    this.#settle = undefined;
    this.#address = Promise.resolve(address);
    // Only now, so that it takes no time from the start.
    if (!this.#isClosed) this.#standby ??= this.#fork();
  }
}
