/** A fault of the database or the disk that passes without a change to the request. */
export type Outage = 'unreachable' | 'full';

// The system's codes, then PostgreSQL's: a broken connection, a shutdown, no connection to spare,
// and a standby that has not taken over yet.
const UNREACHABLE =
  /^(ECONNREFUSED|ECONNRESET|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENETUNREACH|ENOTFOUND|EAI_AGAIN|0800\d|57P0[123]|53300|25006)$/;
// The driver and TypeORM give these no code.
const CONNECTION_LOST =
  /^(Connection terminated|timeout exceeded when trying to connect|Client (has encountered a connection error|was closed)|Query runner already released|Database connection provided by a query runner was already released)/;
// Past a quota or a limit on file size, SQLite reports an I/O error.
const FULL = /^(ENOSPC|EDQUOT|EFBIG|SQLITE_FULL|SQLITE_IOERR|53100)$/;

export function outageOf(error: unknown): Outage | undefined {
  const { code = '', message = '', syscall } = (error ?? {}) as Partial<NodeJS.ErrnoException>;
  if (FULL.test(code)) return 'full';
  if (UNREACHABLE.test(code) || syscall === 'connect' || CONNECTION_LOST.test(message))
    return 'unreachable';
  return undefined;
}
