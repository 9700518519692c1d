import type { TabProps } from '../artifact/artifact-query';
import { Card } from '../ui/card';
import { Collapsible } from '../ui/collapsible';
import { Copyable } from '../ui/copyable';
import { PUBLIC_KEYS } from './public-keys';
import type { Signature } from './signature-query';
import { SignedReview } from './signed-review';
import './signatures.css';

const Digests = ({ signature: { keyId, digest, lockDigest } }: { signature: Signature }) => (
  <Collapsible title="Key and digests">
    <Copyable label="Key id" text={keyId} />
    <Copyable label="Content digest" text={digest} />
    {lockDigest && <Copyable label="Lock digest" text={lockDigest} />}
  </Collapsible>
);

const HowToVerify = ({ artifact, signedHere }: TabProps & { signedHere: boolean }) => (
  <Collapsible title="How to verify it">
    <p className="notes">
      Download <strong>Package (.tgz)</strong> below, and{' '}
      {signedHere ? (
        <a href={PUBLIC_KEYS} download="jwks.json">
          this server's public keys
        </a>
      ) : (
        <>
          the public keys from <code>{PUBLIC_KEYS}</code> of the server that released it
        </>
      )}
      . The check itself needs no server.
    </p>
    <Copyable
      label="Command"
      text={`canonry verify-package ${artifact.resourceType}-${artifact.id}.tgz --keys jwks.json`}
    />
  </Collapsible>
);

/** For a release. Only one that was signed here is shown as approved. */
export function SignatureCard({ artifact }: TabProps) {
  const { signature } = artifact;
  if (signature === null)
    return (
      <Card title="Signature" actions={<span className="badge">Not signed</span>}>
        <p className="muted notes">
          It was published elsewhere, or released before this server signed releases.
        </p>
      </Card>
    );
  const { signedHere } = signature;
  const badge = signedHere ? (
    <span className="badge good">Signed here</span>
  ) : (
    <span className="badge warn">Not checked here</span>
  );
  return (
    <Card title="Signature" actions={badge}>
      {signedHere ? (
        <SignedReview signature={signature} />
      ) : (
        <p className="notes">
          It was released elsewhere, and its signature came with an import. It was neither approved
          nor checked here.
        </p>
      )}
      <div className="verification">
        <Digests signature={signature} />
        <HowToVerify artifact={artifact} signedHere={signedHere} />
      </div>
    </Card>
  );
}
