import { GraphiQL } from 'graphiql';
import 'graphiql/style.css';
import { createElement } from 'react';
import { createRoot } from 'react-dom/client';

const FIRST_QUERY = `# To write, put this under Headers:
# {"Authorization": "Bearer TOKEN"}
{
  artifacts(filter: { type: "Library" }) {
    totalCount
    nodes {
      url
      version
      status
    }
  }
}
`;

async function fetcher(request, { headers } = {}) {
  const response = await fetch('graphql', {
    method: 'POST',
    headers: { 'Content-Type': 'application/json', ...headers },
    body: JSON.stringify(request),
  });
  return response.json();
}

createRoot(document.getElementById('graphiql')).render(
  createElement(GraphiQL, {
    fetcher,
    defaultQuery: FIRST_QUERY,
    defaultEditorToolsVisibility: true,
  }),
);
