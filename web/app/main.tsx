import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { BrowserRouter } from 'react-router';
import { queryClient } from './api/queries';
import { storedToken, takeTokenFromAddress } from './api/token';
import { App } from './shell/app';
import './styles/theme.css';
import './styles/controls.css';
import './styles/layout.css';
import './styles/code.css';
import './styles/review.css';
import './styles/graph.css';

takeTokenFromAddress();
// Pasted over the sign-in page, the link changes only the fragment, and so loads nothing.
addEventListener(
  'hashchange',
  () =>
    location.pathname === '/sign-in' && location.hash.startsWith('#token=') && location.reload(),
);

// After a sign-in or sign-out, Back can restore the page as the previous user left it.
const tokenAtStart = storedToken();
addEventListener(
  'pageshow',
  ({ persisted }) => persisted && storedToken() !== tokenAtStart && location.reload(),
);

createRoot(document.getElementById('root') as HTMLElement).render(
  <QueryClientProvider client={queryClient}>
    <BrowserRouter>
      <App />
    </BrowserRouter>
  </QueryClientProvider>,
);
