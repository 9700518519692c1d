import { useEffect } from 'react';
import { useSearchParams } from 'react-router';
import { graphql, request } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import type { Tokens } from '../api/refresh';
import { storeToken } from '../api/token';
import { useAction } from '../api/use-action';
import { VIEWER } from '../shell/viewer';
import { Field, Form } from '../ui/forms/form';
import { ErrorNotice, Spinner } from '../ui/loading-states';
import { PageHeading } from '../ui/title';
import { leaveForIssuer, returnFromIssuer } from './openid';

const ISSUER = graphql(`
  query Issuer {
    authorizationUrl
  }
`);

async function signIn({ token, refreshToken, next }: Tokens & { next: string }): Promise<void> {
  if (!/^[!-~]+$/.test(token))
    throw new Error('That is no token. Check that you copied all of it, and nothing else.');
  await request(VIEWER, {}, token);
  storeToken(token, refreshToken);
  // Anyone can write a link with `next`, so it may only lead within this site.
  const target = new URL(next, location.origin);
  location.replace(target.origin === location.origin ? target : '/');
}

export default function SignInPage() {
  const [query] = useSearchParams();
  const next = query.get('next') ?? '/';
  const issuer = useGraphqlQuery(ISSUER, {});
  const authorizationUrl = issuer.data?.authorizationUrl;
  const { run, isBusy, error } = useAction();
  useEffect(() => {
    if (query.has('state')) run(async () => signIn(await returnFromIssuer(query)));
  }, []);
  return (
    <div className="card card-body stack narrow">
      <PageHeading title="Sign in" lead="To comment, review, author and release." />
      {query.has('expired') && (
        <p className="notice warn" role="alert">
          Your sign-in has expired or was revoked.
        </p>
      )}
      <ErrorNotice error={error ?? issuer.error} />
      {isBusy && <Spinner label="Signing in…" />}
      {authorizationUrl && (
        <button
          className="primary"
          onClick={() => run(() => leaveForIssuer(authorizationUrl, next))}
        >
          Sign in with your organisation
        </button>
      )}
      <Form onSubmit={(entry) => run(() => signIn({ token: entry('token') ?? '', next }))}>
        <Field
          label="Token"
          hint="An admin makes one for you. The admin's own is printed on the first start."
        >
          <input name="token" type="password" autoComplete="off" required />
        </Field>
        <button className={authorizationUrl ? undefined : 'primary'}>Sign in with the token</button>
      </Form>
    </div>
  );
}
