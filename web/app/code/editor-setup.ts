import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { json } from '@codemirror/lang-json';
import { xml } from '@codemirror/lang-xml';
import { bracketMatching, HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { lintGutter } from '@codemirror/lint';
import { search, searchKeymap } from '@codemirror/search';
import { EditorState, type Extension } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';

const LANGUAGES = { json, xml };
export type Language = keyof typeof LANGUAGES | (() => Extension);

const HIGHLIGHTING = HighlightStyle.define([
  { tag: tags.comment, class: 'token-comment' },
  { tag: [tags.string, tags.attributeValue], class: 'token-string' },
  { tag: [tags.propertyName, tags.tagName], class: 'token-name' },
  { tag: [tags.number, tags.bool, tags.null], class: 'token-number' },
  { tag: [tags.keyword, tags.attributeName], class: 'token-keyword' },
]);

const nonce = document.querySelector<HTMLMetaElement>('meta[name=style-nonce]')?.content ?? '';

/** The editor's own record of the selection follows the browser's only a moment later. */
function selectedIn(view: EditorView): { from: number; to: number } {
  const { anchorNode, anchorOffset = 0, focusNode, focusOffset = 0 } = getSelection() ?? {};
  const isInside = (node?: Node | null): node is Node => view.contentDOM.contains(node ?? null);
  if (!isInside(anchorNode) || !isInside(focusNode)) return view.state.selection.main;
  const ends = [view.posAtDOM(anchorNode, anchorOffset), view.posAtDOM(focusNode, focusOffset)];
  return { from: Math.min(...ends), to: Math.max(...ends) };
}

// Chromium is left to insert only within a line. It loses or doubles the line breaks of a longer
// text, and it copies a replaced text's colour to an inline style, which the security policy refuses.
const insertingText = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== 'insertText' || data === null) return false;
    const { from, to } = selectedIn(view);
    const insert = view.state.toText(data);
    const known = view.state.selection.main;
    if (from === to && known.empty && known.from === from && insert.lines === 1) return false;
    view.dispatch({
      changes: { from, to, insert },
      selection: { anchor: from + insert.length },
      userEvent: 'input.type',
      scrollIntoView: true,
    });
    return true;
  },
});

/** Tab is left alone, so that the keyboard can always leave the editor. */
export const editorSetup = (language: Language, label: string, isEditable: boolean): Extension => [
  EditorView.cspNonce.of(nonce),
  EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' }),
  EditorView.lineWrapping,
  EditorState.tabSize.of(2),
  lineNumbers(),
  search({ top: true }),
  typeof language === 'string' ? LANGUAGES[language]() : language(),
  syntaxHighlighting(HIGHLIGHTING),
  keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
  isEditable
    ? [history(), bracketMatching(), lintGutter(), insertingText]
    : EditorState.readOnly.of(true),
];
