import { useState } from 'react';
import { graphql, request } from '../api/graphql';
import { refetchAll, useGraphqlQuery } from '../api/queries';
import { useAction } from '../api/use-action';
import { Badge } from '../ui/badge';
import { Card } from '../ui/card';
import { Copyable } from '../ui/copyable';
import { inWords } from '../ui/format-text';
import { ConfirmButton } from '../ui/forms/confirm-button';
import { Field, Form, type FormValues } from '../ui/forms/form';
import { useShowAll } from '../ui/hooks/use-show-all';
import { Empty, Loaded, ErrorNotice } from '../ui/loading-states';
import { Table } from '../ui/table';
import { Time } from '../ui/time';

const ARTIFACT_EVENTS = ['submitted', 'commented', 'released', 'retired'];
/** Each with its label. */
const CHANGE_SET_EVENTS = Object.entries({
  'change-set-opened': 'is opened',
  'change-set-updated': 'is updated',
  'change-set-submitted': 'goes into review',
  'change-set-commented': 'gets a comment',
  'change-set-changes-requested': 'gets a request for changes',
  'change-set-approved': 'is approved',
  'change-set-waived': 'gets a waiver',
  'change-set-released': 'ends in a release',
  'change-set-closed': 'is closed',
});
const EVENTS = [...ARTIFACT_EVENTS, ...CHANGE_SET_EVENTS.map(([event]) => event)];

const WEBHOOKS = graphql(`
  query Webhooks {
    webhooks {
      id
      url
      events
    }
  }
`);
const DELIVERIES = graphql(`
  query Deliveries($id: ID!) {
    webhookDeliveries(id: $id) {
      id
      event
      attempts
      deliveredAt
      dueAt
      lastError
    }
  }
`);
const CREATE = graphql(`
  mutation CreateWebhook($url: String!, $events: [String!]) {
    createWebhook(url: $url, events: $events) {
      secret
    }
  }
`);
const DELETE = graphql(`
  mutation DeleteWebhook($id: ID!) {
    deleteWebhook(id: $id)
  }
`);

function Deliveries({ id }: { id: string }) {
  const loaded = useGraphqlQuery(DELIVERIES, { id });
  const { shown, more } = useShowAll(loaded.data?.webhookDeliveries ?? [], 5);
  return (
    <Loaded from={loaded}>
      {() =>
        shown.length === 0 ? (
          <Empty title="Nothing has been sent yet" />
        ) : (
          <>
            <Table
              label="Deliveries"
              columns={['Event', 'State', 'Attempts', 'Delivered or due', 'Last error']}
            >
              {shown.map(({ id: delivery, event, attempts, deliveredAt, dueAt, lastError }) => (
                <tr key={delivery}>
                  <td>{inWords(event)}</td>
                  <td>
                    <Badge of={deliveredAt ? 'delivered' : dueAt ? 'pending' : 'failed'} />
                  </td>
                  <td>{attempts}</td>
                  <td>
                    <Time at={deliveredAt ?? dueAt ?? ''} />
                  </td>
                  <td>{lastError}</td>
                </tr>
              ))}
            </Table>
            {more}
          </>
        )
      }
    </Loaded>
  );
}

function NewWebhook() {
  const [secret, setSecret] = useState<string>();
  const { run, isBusy, error } = useAction();
  const create = (entry: FormValues, form: HTMLFormElement) =>
    run(async () => {
      const events = EVENTS.filter((event) => entry(event));
      if (events.length === 0) throw new Error('Choose at least one event.');
      setSecret((await request(CREATE, { url: entry('url') ?? '', events })).createWebhook.secret);
      form.reset();
      refetchAll();
    });
  return (
    <Card title="New webhook">
      <Form onSubmit={create}>
        <Field label="Address">
          <input name="url" type="url" required placeholder="https://" />
        </Field>
        <fieldset>
          <legend>Tell it when an artifact is</legend>
          {ARTIFACT_EVENTS.map((event) => (
            <label key={event} className="check">
              <input type="checkbox" name={event} defaultChecked />
              {event}
            </label>
          ))}
        </fieldset>
        <fieldset>
          <legend>Tell it when a change set</legend>
          {CHANGE_SET_EVENTS.map(([event, label]) => (
            <label key={event} className="check">
              <input type="checkbox" name={event} />
              {label}
            </label>
          ))}
        </fieldset>
        <ErrorNotice error={error} />
        <button className="primary" disabled={isBusy}>
          Add the webhook
        </button>
      </Form>
      {secret && (
        <div className="notice good" role="status">
          <Copyable label="Its signing key. It is shown only now." text={secret} />
        </div>
      )}
    </Card>
  );
}

export const Webhooks = () => (
  <div className="with-side">
    <div className="stack">
      <Loaded from={useGraphqlQuery(WEBHOOKS, {})}>
        {({ webhooks }) =>
          webhooks.length === 0 ? (
            <Empty title="No webhooks yet">
              A webhook tells another system of submissions, comments and releases.
            </Empty>
          ) : (
            webhooks.map(({ id, url, events }) => (
              <Card
                key={id}
                title={url}
                actions={
                  <>
                    <small>{events.join(', ')}</small>
                    <ConfirmButton
                      label="Delete"
                      title="Delete this webhook?"
                      verb="Delete the webhook"
                      tone="danger"
                      onConfirm={() => request(DELETE, { id })}
                    >
                      <p>Nothing more is sent to {url}.</p>
                    </ConfirmButton>
                  </>
                }
                flush
              >
                <Deliveries id={id} />
              </Card>
            ))
          )
        }
      </Loaded>
    </div>
    <NewWebhook />
  </div>
);
