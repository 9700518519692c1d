import { graphql, request } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import { PUBLIC_KEYS } from '../signatures/public-keys';
import { Badge } from '../ui/badge';
import { Card } from '../ui/card';
import { Copyable } from '../ui/copyable';
import { ConfirmButton } from '../ui/forms/confirm-button';
import { Loaded } from '../ui/loading-states';
import { Time } from '../ui/time';

const KEYS = graphql(`
  query SigningKeys {
    signingKeys {
      id
      state
      createdAt
    }
  }
`);
const ROTATE = graphql(`
  mutation RotateSigningKey {
    rotateSigningKey {
      id
    }
  }
`);

const MEANINGS: Record<string, string | undefined> = {
  current: 'It signs new releases.',
  rotated: 'What it signed stays valid.',
  spare: 'A server that lacks the current key signs with it.',
};

const RotateButton = () => (
  <ConfirmButton
    label="Rotate"
    title="Rotate the signing key?"
    verb="Rotate the key"
    onConfirm={() => request(ROTATE, {})}
  >
    <p>A new key signs every release from now on. Earlier signatures stay valid.</p>
    <p>
      Whoever verifies new releases must fetch the public keys again. Any other server on this
      database needs the new key too.
    </p>
  </ConfirmButton>
);

export const SigningKeys = () => (
  <div className="with-side">
    <Card title="Signing keys" actions={<RotateButton />} flush>
      <Loaded from={useGraphqlQuery(KEYS, {})}>
        {({ signingKeys }) => (
          <ul className="rows" aria-label="Signing keys">
            {signingKeys.map(({ id, state, createdAt }) => (
              <li key={id} className="artifact-row">
                <div>
                  <code>{id}</code>
                  <small className="block">
                    Created <Time at={createdAt} />. {MEANINGS[state]}
                  </small>
                </div>
                <Badge of={state} />
              </li>
            ))}
          </ul>
        )}
      </Loaded>
    </Card>
    <Card title="Public keys">
      <p>
        Anyone can fetch them from <a href={PUBLIC_KEYS}>{PUBLIC_KEYS}</a>, and then verify a
        package without this server.
      </p>
      <Copyable label="Command" text="canonry verify-package FILE --keys jwks.json" />
    </Card>
  </div>
);
