import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';
import { sendRequest } from '../../../api/cli/node-fetch.js';
import { CommandFailed } from '../../../api/cli/output.js';
import { messageOf } from '../../../fhir/errors.js';

/** Follows HTTPS_PROXY and NO_PROXY. Plain http goes direct, since a proxy could read its token. */
export const sendByProxyRules: typeof sendRequest = async (url, request) => {
  const setting = url.protocol === 'https:' ? getProxyForUrl(url.href) : '';
  if (setting === '') return sendRequest(url, request);
  const proxy = URL.parse(setting);
  if (proxy === null || !/^https?:$/.test(proxy.protocol))
    throw new CommandFailed('HTTPS_PROXY or ALL_PROXY must be an http or https address.');

  const agent = new HttpsProxyAgent(proxy, { signal: request.signal });
  // The agent passes a proxy's refusal on as if the registry had answered.
  let status: number | undefined;
  agent.on('proxyConnect', ({ statusCode }: { statusCode: number }) => (status = statusCode));
  const response = await sendRequest(url, { ...request, agent }).catch((cause: unknown) => {
    throw new Error(`${messageOf(cause)}, through the proxy ${proxy.origin}`, { cause });
  });
  if (status === 200) return response;
  response.destroy();
  throw new Error(`the proxy ${proxy.origin} answered ${status ?? 'nothing'}`);
};
