import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { describeIf } from './skipping.js';

// The headless shell comes first: it opens a page in less than half the time.
const NAMES = ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome'];
const onPath = NAMES.flatMap((name) =>
  (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)),
);
const executablePath = process.env.CANONRY_TEST_CHROMIUM ?? onPath.find(existsSync);

export const describeWithBrowser = describeIf(
  executablePath,
  'needs Chromium, on the PATH or in CANONRY_TEST_CHROMIUM',
);

/** A browser for the enclosing `describe`. `open` gives a page, and all that went wrong on it. */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    browser = await chromium.launch({
      executablePath,
      args: [
        '--disable-background-networking',
        '--disable-component-update',
        '--disable-sync',
        '--disable-quic',
      ],
    });
  });
  afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
  afterAll(() => browser?.close());
  return {
    async open(url, options = {}) {
      const page = await (await browser.newContext(options)).newPage();
      const problems = [];
      page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
      page.on('pageerror', (error) => problems.push(error.message));
      const isElsewhere = ({ origin }) => origin !== new URL(url).origin;
      await page.route(
        isElsewhere,
        (route) => problems.push(`A request to ${route.request().url()}`) && route.abort(),
      );
      await page.goto(url);
      return { page, problems };
    },
  };
}
