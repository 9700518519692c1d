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

// Left to itself, Chromium copies the replaced text's colour to an inline style, which the content
// security policy refuses.
const typingOverSelection = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== 'insertText' || data === null || view.state.selection.main.empty)
      return false;
    view.dispatch(view.state.replaceSelection(data), {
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
    ? [history(), bracketMatching(), lintGutter(), typingOverSelection]
    : EditorState.readOnly.of(true),
];
