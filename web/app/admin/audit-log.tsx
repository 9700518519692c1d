import type { ResultOf } from 'gql.tada';
import { useState } from 'react';
import { Link } from 'react-router';
import { graphql, request } from '../api/graphql';
import { download } from '../api/http';
import { useGraphqlQuery } from '../api/queries';
import { useAction } from '../api/use-action';
import { Card } from '../ui/card';
import { counted, inWords } from '../ui/format-text';
import { Field, Form } from '../ui/forms/form';
import { useUrlState } from '../ui/hooks/use-url-state';
import { Empty, Loaded, ErrorNotice } from '../ui/loading-states';
import { Table } from '../ui/table';
import { AUDIT_ENTRY, AuditEntry } from './audit-entry';

const LOG = graphql(
  `
    query Audit($filter: AuditFilter, $after: String) {
      auditLog(filter: $filter, after: $after, first: 50) {
        nodes {
          ...AuditEntryFields
        }
        pageInfo {
          hasNextPage
          endCursor
        }
      }
    }
  `,
  [AUDIT_ENTRY],
);
const CHAIN = graphql(`
  query Chain {
    auditChain {
      intact
      entries
      problem
    }
  }
`);

const ACTIONS =
  `create update delete published-elsewhere comment resolve-comment reopen-comment withdraw-comment submit-review review request-changes
  approve flag-approval release retire draft clone open-change-set update-change-set close-change-set release-change-set waive withdraw-waiver
  save-test-case delete-test-case publish-package create-token revoke-token create-team update-team delete-team add-signing-key
  create-webhook delete-webhook`.split(/\s+/);

export function AuditLog() {
  const { read, write, linkTo } = useUrlState();
  const filter = { user: read('user'), action: read('action'), url: read('url') };
  const log = useGraphqlQuery(LOG, { filter, after: read('after') });
  const [chain, setChain] = useState<ResultOf<typeof CHAIN>['auditChain']>();
  const { run, error } = useAction();
  const csvQuery = new URLSearchParams(
    Object.entries({ ...filter, format: 'csv' }).filter(
      (pair): pair is [string, string] => pair[1] !== undefined,
    ),
  );
  const actions = (
    <>
      <button onClick={() => run(async () => setChain((await request(CHAIN, {})).auditChain))}>
        Verify the chain
      </button>
      <button
        onClick={() =>
          run(() => download(`/api/audit?${csvQuery.toString()}`, 'text/csv', 'audit.csv'))
        }
      >
        Download CSV
      </button>
    </>
  );
  return (
    <>
      <Form
        className="fields bottom"
        onSubmit={(entry) =>
          write({
            user: entry('user'),
            action: entry('auditAction'),
            url: entry('url'),
            after: undefined,
          })
        }
      >
        <Field label="User">
          <input name="user" defaultValue={filter.user} />
        </Field>
        <Field label="Action">
          <select name="auditAction" defaultValue={filter.action}>
            <option value="">Any</option>
            {ACTIONS.map((action) => (
              <option key={action} value={action}>
                {inWords(action)}
              </option>
            ))}
          </select>
        </Field>
        <Field label="Canonical url">
          <input name="url" defaultValue={filter.url} />
        </Field>
        <div>
          <button>Filter</button>
        </div>
      </Form>
      <ErrorNotice error={error} />
      {chain && (
        <p className={chain.intact ? 'notice good' : 'notice bad'} role="status">
          {chain.intact
            ? `The chain of hashes is intact over ${counted(chain.entries, 'entry', 'entries')}.`
            : chain.problem}
        </p>
      )}
      <Card title="Newest first" actions={actions} flush>
        <Loaded from={log}>
          {({ auditLog: { nodes, pageInfo } }) =>
            nodes.length === 0 ? (
              <Empty title="No entry matches" />
            ) : (
              <>
                <Table wraps label="Audit log" columns={['No.', 'When', 'Who', 'Action', 'What']}>
                  {nodes.map((entry) => (
                    <AuditEntry key={entry.sequence} entry={entry} />
                  ))}
                </Table>
                {pageInfo.hasNextPage && (
                  <Link
                    className="button more"
                    to={linkTo({ after: pageInfo.endCursor ?? undefined })}
                  >
                    Older entries
                  </Link>
                )}
              </>
            )
          }
        </Loaded>
      </Card>
    </>
  );
}
