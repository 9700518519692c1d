import { setDiagnostics } from '@codemirror/lint';
import type { Text } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { useEffect, useEffectEvent, useRef } from 'react';
import { editorSetup, type Language } from './editor-setup';

/** Lines and columns count from 1, and the end is included. */
export interface EditorMark {
  severity: string;
  message: string;
  line: number;
  column: number;
  endLine: number | null;
  endColumn: number | null;
}

interface Props {
  language: Language;
  label: string;
  text: string;
  /** Without it, the text can only be read. */
  onChange?: (text: string) => void;
  marks?: readonly EditorMark[];
  /** Each new object moves the cursor there. */
  cursor?: EditorMark;
}

function offsetIn(doc: Text, line: number, column: number): number {
  const { from, to } = doc.line(Math.min(Math.max(line, 1), doc.lines));
  return Math.min(from + Math.max(column - 1, 0), to);
}

function diagnosticOf(
  doc: Text,
  { severity, message, line, column, endLine, endColumn }: EditorMark,
) {
  const from = offsetIn(doc, line, column);
  const to = Math.max(from, offsetIn(doc, endLine ?? line, (endColumn ?? column) + 1));
  return {
    from,
    to,
    message,
    severity: severity === 'error' || severity === 'warning' ? severity : 'info',
  } as const;
}

export default function CodeEditor({ language, label, text, onChange, marks, cursor }: Props) {
  const holder = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(null);
  const report = useEffectEvent((typed: string) => onChange?.(typed));

  // The editor owns the text from here on. To give it another, give it another key.
  useEffect(() => {
    const view = new EditorView({
      parent: holder.current ?? undefined,
      doc: text,
      extensions: [
        editorSetup(language, label, onChange !== undefined),
        EditorView.updateListener.of(
          ({ docChanged, state }) => docChanged && report(state.doc.toString()),
        ),
      ],
    });
    editor.current = view;
    return () => view.destroy();
  }, []);

  useEffect(() => {
    const view = editor.current;
    if (view && marks)
      view.dispatch(
        setDiagnostics(
          view.state,
          marks.map((mark) => diagnosticOf(view.state.doc, mark)),
        ),
      );
  }, [marks]);

  useEffect(() => {
    const view = editor.current;
    if (!view || !cursor) return;
    view.dispatch({
      selection: { anchor: offsetIn(view.state.doc, cursor.line, cursor.column) },
      scrollIntoView: true,
    });
    view.focus();
  }, [cursor]);

  return <div ref={holder} className="editor" />;
}
