import { describeWithBrowser, useBrowser } from '../../support/browser.js';
import { useServer } from '../../support/server.js';

describeWithBrowser('the API pages, which load nothing from another host', () => {
  const server = useServer({ flags: ['--samples'] });
  const browser = useBrowser();

  test('GraphiQL runs its first query', async () => {
    const { page, problems } = await browser.open(`${server.address}/graphql`);
    await page.getByRole('button', { name: /execute query/i }).click();
    await page.locator('.result-window').getByText('"1.0.10"').waitFor();
    expect(problems).toEqual([]);
  });

  test('the OpenAPI page shows an operation with its parameters', async () => {
    const { page, problems } = await browser.open(`${server.address}/docs`);
    const operation = page.locator('[data-path="/fhir/{release}/$resolve"]').first();
    await page.locator('.opblock').first().waitFor();
    // Of so long a list, the page renders only what is near the screen.
    for (let screens = 0; screens < 50 && !(await operation.count()); screens++) {
      await page.mouse.wheel(0, 500);
      await page.waitForTimeout(100);
    }
    await operation.click();
    await page.locator('[data-param-name="canonical"]').waitFor();
    expect(problems).toEqual([]);
  });
});
