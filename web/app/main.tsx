import { createRoot } from 'react-dom/client';
import { BrowserRouter } from 'react-router';
import { takeTokenFromAddress } from './api/token';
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

createRoot(document.getElementById('root') as HTMLElement).render(
  <BrowserRouter>
    <App />
  </BrowserRouter>,
);
