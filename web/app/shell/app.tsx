import { lazy, Suspense, useEffect } from 'react';
import { Link, Route, Routes, useLocation } from 'react-router';
import { useServerQuery } from '../api/queries';
import { keepRefreshing } from '../api/refresh';
import { CataloguePage } from '../catalogue/catalogue-page';
import { Empty, Loaded, SignInLink, Spinner } from '../ui/loading-states';
import { ErrorBoundary } from './error-boundary';
import { TopBar } from './top-bar';
import { loadViewer, RequirePermission, ViewerContext } from './viewer';

const ArtifactPage = lazy(() => import('../artifact/artifact-page'));
const ChangeSetPage = lazy(() => import('../change-sets/change-set-page'));
const QueuePage = lazy(() => import('../review/queue-page'));
const NewPage = lazy(() => import('../authoring/new/new-page'));
const ImportPage = lazy(() => import('../authoring/import-page'));
const AdminPage = lazy(() => import('../admin/admin-page'));
const SignInPage = lazy(() => import('../sign-in/sign-in-page'));

const Pages = () => (
  <Routes>
    <Route index element={<CataloguePage />} />
    <Route path="artifacts/:fhir/:type/:id/:tab?" element={<ArtifactPage />} />
    <Route
      path="reviews"
      element={
        <RequirePermission permission="read-reviews" page="Reviews">
          <QueuePage />
        </RequirePermission>
      }
    />
    <Route
      path="change-sets/:id"
      element={
        <RequirePermission permission="read-reviews" page="Change set">
          <ChangeSetPage />
        </RequirePermission>
      }
    />
    <Route
      path="new"
      element={
        <RequirePermission permission="edit" page="New artifact">
          <NewPage />
        </RequirePermission>
      }
    />
    <Route
      path="import"
      element={
        <RequirePermission permission="import" page="Import">
          <ImportPage />
        </RequirePermission>
      }
    />
    <Route
      path="admin/:tab"
      element={
        <RequirePermission permission="manage-tokens" page="Admin">
          <AdminPage />
        </RequirePermission>
      }
    />
    <Route path="sign-in" element={<SignInPage />} />
    <Route
      path="*"
      element={
        <Empty title="There is no such page">
          <Link to="/">Go to the catalogue</Link>
        </Empty>
      }
    />
  </Routes>
);

export function App() {
  const viewer = useServerQuery(['viewer'], loadViewer);
  const { pathname } = useLocation();
  useEffect(keepRefreshing, []);
  useEffect(() => {
    scrollTo(0, 0);
    // The link that led here may be gone, and with it the keyboard's place.
    if (document.activeElement === document.body)
      document.querySelector('main')?.focus({ preventScroll: true });
  }, [pathname]);
  return (
    <Loaded from={viewer}>
      {(caller) => (
        // Another user gets new views, so nothing that was loaded for the last one stays.
        <ViewerContext key={caller.user} value={caller}>
          <a className="skip" href="#main">
            Skip to the content
          </a>
          <TopBar />
          <main id="main" className="stack" tabIndex={-1}>
            {caller.wasTokenRejected && (
              <p className="notice warn" role="alert">
                Your sign-in has expired or was revoked. <SignInLink />
              </p>
            )}
            <ErrorBoundary place={pathname}>
              <Suspense fallback={<Spinner />}>
                <Pages />
              </Suspense>
            </ErrorBoundary>
          </main>
          <footer className="row">
            <span>Canonry</span>
            <a href="/docs">REST reference</a>
            <a href="/graphql">GraphiQL</a>
          </footer>
        </ViewerContext>
      )}
    </Loaded>
  );
}
