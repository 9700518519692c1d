// Checking and joining a lookup's headers costs a tenth of its time, so that is done once for each answer.
import { validateHeaderValue, type ServerResponse } from 'node:http';

/** What `writeHead` ends in. Node has no public way to send headers that are already joined. */
type Response = ServerResponse & { _storeHeader?: (start: string, headers: string[]) => void };

export class PreparedHead {
  private readonly start: string;

  constructor(private readonly headers: readonly Record<string, string>[]) {
    const entries = headers.flatMap((some) => Object.entries(some));
    for (const [name, value] of entries) validateHeaderValue(name, value);
    this.start = ['HTTP/1.1 200 OK', ...entries.map((entry) => entry.join(': ')), ''].join('\r\n');
  }

  /** `more` has names and values in turn, among them `content-length`. Node adds the date and keep-alive. */
  write(response: Response, more: string[]): void {
    if (response._storeHeader) response._storeHeader(this.start, more);
    else
      response.writeHead(200, [
        ...this.headers.flatMap((it) => Object.entries(it).flat()),
        ...more,
      ]);
  }
}
