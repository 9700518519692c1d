import { useState } from 'react';

/** The size to ask for, and a button that raises it while the server still gives more. */
export function useGrowingPage(step: number) {
  const [first, setFirst] = useState(step);
  const moreOf = (shown: number, total: number) =>
    shown < total &&
    shown === first && (
      <button className="more" onClick={() => setFirst(first + step)}>
        Show more
      </button>
    );
  return { first, moreOf };
}
