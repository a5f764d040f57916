/** CodeMirror, set up for the playground. Its colours are in editor.css. */
import { indentWithTab } from "@codemirror/commands";
import { cpp } from "@codemirror/lang-cpp";
import { indentUnit, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { python } from "@codemirror/legacy-modes/mode/python";
import { shell } from "@codemirror/legacy-modes/mode/shell";
import { EditorState, type Extension, type Text } from "@codemirror/state";
import { keymap } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { basicSetup, EditorView } from "codemirror";
import type { TextFormat } from "../../text.js";

export interface FileTraits {
  readonly name: string;
  readonly format: TextFormat;
  readonly isWritable: boolean;
}

export class CodeView {
  readonly #view: EditorView;
  /** What the file holds. */
  #saved: Text;

  constructor(
    parent: HTMLElement,
    private readonly onEdit: () => void,
  ) {
    this.#view = new EditorView({ parent });
    this.#saved = this.#view.state.doc;
  }

  get isEdited(): boolean {
    return !this.#view.state.doc.eq(this.#saved);
  }

  focus(): void {
    this.#view.focus();
  }

  load(text: string, traits: FileTraits): void {
    this.#setState(text, traits, 0);
    this.#view.scrollDOM.scrollTo(0, 0);
  }

  /** New contents for the same file, so the cursor stays where it is. */
  reload(text: string, traits: FileTraits): void {
    this.#setState(text, traits, Math.min(this.#view.state.selection.main.head, text.length));
  }

  /** What is typed while `write` is under way still counts as an edit. */
  async save(write: (text: string) => Promise<void>): Promise<void> {
    const { doc } = this.#view.state;
    await write(doc.toString());
    this.#saved = doc;
  }

  #setState(text: string, { name, format, isWritable }: FileTraits, anchor: number): void {
    const extensions = [
      basicSetup,
      keymap.of([indentWithTab]),
      syntaxHighlighting(classHighlighter),
      languageOf(name, text),
      indentUnit.of(/^\t/m.test(text) || /^makefile$/i.test(name) ? "\t" : "    "),
      format.lineEnding === "mixed" ? EditorState.lineSeparator.of("\n") : [],
      EditorState.readOnly.of(!isWritable),
      EditorView.contentAttributes.of({
        "aria-label": `Contents of ${name}`,
        "aria-describedby": "leave-hint",
        tabindex: "0",
      }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && this.onEdit()),
    ];
    this.#view.setState(EditorState.create({ doc: text, selection: { anchor }, extensions }));
    this.#saved = this.#view.state.doc;
  }
}

function languageOf(name: string, text: string): Extension {
  if (/\.([ch](pp)?|cc|cxx)$/.test(name)) return cpp();
  if (/\.py$/.test(name) || /^#!.*python/.test(text)) return StreamLanguage.define(python);
  if (/\.(sh|profile)$/.test(name) || /^#!.*sh\b/.test(text)) return StreamLanguage.define(shell);
  return [];
}
