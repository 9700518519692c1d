import type { ResultOf } from 'gql.tada';
import { graphql } from '../api/graphql';

export const SIGNATURE = graphql(`
  fragment SignatureFields on ReleaseSignature {
    signedHere
    keyId
    digest
    lockDigest
    time
    releasedBy
    team
    changeSet
    approvalCount
    flaggedCount
    approvals {
      user
      at
      byNewToken
    }
    waiverCount
    waivers {
      rule
      reason
      artifact
      user
      at
    }
    tests {
      passed
      failed
      errored
      unchecked
    }
  }
`);

export type Signature = ResultOf<typeof SIGNATURE>;
