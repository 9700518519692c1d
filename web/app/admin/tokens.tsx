import { useState } from 'react';
import { graphql, request } from '../api/graphql';
import { refetchAll, useGraphqlQuery } from '../api/queries';
import { useAction } from '../api/use-action';
import { Badge } from '../ui/badge';
import { Card } from '../ui/card';
import { Copyable } from '../ui/copyable';
import { ConfirmButton } from '../ui/forms/confirm-button';
import { Field, Form, type FormValues } from '../ui/forms/form';
import { Empty, Loaded, ErrorNotice } from '../ui/loading-states';
import { Time } from '../ui/time';

const TOKENS = graphql(`
  query Tokens {
    tokens {
      id
      user
      role
      createdAt
      expiresAt
    }
  }
`);
const CREATE = graphql(`
  mutation CreateToken($user: String!, $role: String!, $expiresAt: String) {
    createToken(user: $user, role: $role, expiresAt: $expiresAt) {
      user
      token
    }
  }
`);
const REVOKE = graphql(`
  mutation RevokeToken($id: ID!) {
    revokeToken(id: $id)
  }
`);

function NewToken() {
  const [made, setMade] = useState<{ user: string; token: string }>();
  const { run, isBusy, error } = useAction();
  const create = (entry: FormValues, form: HTMLFormElement) =>
    run(async () => {
      const lastDay = entry('lastDay');
      const expiresAt = lastDay && new Date(`${lastDay}T23:59:59`).toISOString();
      setMade(
        (await request(CREATE, { user: entry('user') ?? '', role: entry('role') ?? '', expiresAt }))
          .createToken,
      );
      form.reset();
      refetchAll();
    });
  return (
    <Card title="New token">
      <Form onSubmit={create}>
        <Field label="User">
          <input name="user" required autoComplete="off" />
        </Field>
        <Field label="Role" hint="Each may do all that those before it may.">
          <select name="role">
            <option value="reader">Reader: reads drafts too</option>
            <option value="author">Author: edits and comments</option>
            <option value="reviewer">Reviewer: approves</option>
            <option value="admin">Admin: releases and manages</option>
          </select>
        </Field>
        <Field label="Last day" hint="Optional.">
          <input name="lastDay" type="date" />
        </Field>
        <ErrorNotice error={error} />
        <button className="primary" disabled={isBusy}>
          Create the token
        </button>
      </Form>
      {made && (
        <div className="notice good" role="status">
          <Copyable label={`For ${made.user}. It is shown only now.`} text={made.token} />
        </div>
      )}
    </Card>
  );
}

export const Tokens = () => (
  <div className="with-side">
    <Card title="Tokens" flush>
      <Loaded from={useGraphqlQuery(TOKENS, {})}>
        {({ tokens }) =>
          tokens.length === 0 ? (
            <Empty title="No tokens yet">
              Make one for each person: nobody may approve their own edit.
            </Empty>
          ) : (
            <ul className="rows" aria-label="Tokens">
              {tokens.map(({ id, user, role, createdAt, expiresAt }) => (
                <li key={id} className="row spread">
                  <div>
                    <p className="row">
                      <strong>{user}</strong> <Badge of={role} />
                    </p>
                    <small>
                      Created <Time at={createdAt} />
                      {expiresAt && (
                        <>
                          , valid until <Time at={expiresAt} />
                        </>
                      )}
                    </small>
                  </div>
                  <ConfirmButton
                    label="Revoke"
                    title={`Revoke this token of ${user}?`}
                    verb="Revoke the token"
                    tone="danger"
                    onConfirm={() => request(REVOKE, { id })}
                  >
                    <p>It stops working at once.</p>
                  </ConfirmButton>
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
    </Card>
    <NewToken />
  </div>
);
