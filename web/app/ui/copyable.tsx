import { useRef, useState } from 'react';

/** Text to take away. Where there is no clipboard, as over plain HTTP, it is selected instead. */
export function Copyable({ label, text }: { label: string; text: string }) {
  const shown = useRef<HTMLPreElement>(null);
  const [outcome, setOutcome] = useState('Copy');
  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      setOutcome('Copied');
    } catch {
      if (shown.current) getSelection()?.selectAllChildren(shown.current);
      setOutcome('Selected');
    }
    setTimeout(() => setOutcome('Copy'), 2000);
  }
  return (
    <div className="copyable">
      <div className="row spread">
        <small>{label}</small>
        <button type="button" className="quiet" aria-live="polite" onClick={() => void copy()}>
          {outcome}
          <span className="unseen"> {label}</span>
        </button>
      </div>
      <pre ref={shown}>{text}</pre>
    </div>
  );
}
