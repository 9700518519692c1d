import { AxeBuilder } from '@axe-core/playwright';

/** Opens a path of the app, signed in as that client's user. */
export async function openAs(browser, { address, token }, path, options = {}) {
  const localStorage = token ? [{ name: 'canonry-token', value: token }] : [];
  const opened = await browser.open(address + path, {
    storageState: { cookies: [], origins: [{ origin: address, localStorage }] },
    ...options,
  });
  opened.page.setDefaultTimeout(60_000);
  return opened;
}

export const pageOf = ({ resourceType, id }, tab = '') =>
  `/artifacts/r4/${resourceType}/${id}${tab && `/${tab}`}`;

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });
export const link = (scope, name) => scope.getByRole('link', { name, exact: true });
export const itemsIn = (scope, name) =>
  scope.getByRole('list', { name, exact: true }).getByRole('listitem');

/** Waits for a text to be on screen. */
export const seen = (scope, text) => scope.getByText(text).first().waitFor();

/** Opens a dialog by its button, and goes ahead. */
export async function confirm(page, opener, verb) {
  await button(page, opener).click();
  await button(page.getByRole('dialog'), verb).click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
}

export async function replaceText(page, editorLabel, text) {
  await page.getByRole('textbox', { name: editorLabel, exact: true }).click();
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.insertText(text);
}

export async function save(page) {
  await button(page, 'Save').click();
  await page.getByText('Saved', { exact: true }).waitFor();
}

/** Goes to an address without loading the app again, by way of a view that holds no state. */
export async function visit(page, path) {
  const go = (to) =>
    page.evaluate(
      `history.pushState(null, '', ${JSON.stringify(to)}); dispatchEvent(new PopStateEvent('popstate'))`,
    );
  await go('/nowhere');
  await seen(page, 'There is no such page');
  await go(path);
}

/** What axe rates serious or critical on the page as it stands. */
export async function barriersOn(page) {
  const options = { resultTypes: ['violations'], preload: false };
  // Putting axe into a page takes longer than running it.
  const { violations } = (await page.evaluate('"axe" in window'))
    ? await page.evaluate(
        `axe.run(${JSON.stringify(options)}).then(({ violations }) => ({ violations }))`,
      )
    : await new AxeBuilder({ page }).setLegacyMode().options(options).analyze();
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) =>
      nodes.slice(0, 3).map(({ html }) => `${id}: ${html.slice(0, 160)}`),
    );
}

/** The barriers on the page, and whether it is too wide: narrow and dark, then wide and light. */
export async function flawsOn(page) {
  const flaws = [];
  for (const [width, colorScheme] of [
    [375, 'dark'],
    [1280, 'light'],
  ]) {
    await page.setViewportSize({ width, height: 800 });
    await page.emulateMedia({ colorScheme });
    const overflows = await page.evaluate('document.documentElement.scrollWidth > innerWidth');
    const found = [...(await barriersOn(page)), ...(overflows ? ['too wide'] : [])];
    flaws.push(...found.map((it) => `${colorScheme} ${it}`));
  }
  return flaws;
}
