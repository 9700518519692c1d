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
    await page.locator('[data-path="/fhir/{release}/$resolve"]').first().click();
    await page.locator('[data-param-name="canonical"]').waitFor();
    expect(problems).toEqual([]);
  });
});
