/** Questions that need an answer before anything else happens. */
import { button, type Child, h, printable } from "./dom.js";

export interface Question<Choice extends string> {
  readonly title: string;
  readonly text: string;
  /** They follow Cancel. */
  readonly choices: readonly Choice[];
  /** The one that loses something. */
  readonly drastic?: Choice;
  readonly field?: Child;
}

let lastId = 0;

/** Resolves to the choice, or to null for Cancel and Escape. Enter in a field makes the last choice. */
export function ask<Choice extends string>(question: Question<Choice>): Promise<Choice | null> {
  const { title, text, choices, drastic, field } = question;
  const id = `question-${++lastId}`;
  const buttons = choices.map((choice) =>
    h("button", { value: choice, class: choice === drastic ? "button drastic" : "button primary" }, choice),
  );
  const cancel = button({ class: "button" }, () => dialog.close(), "Cancel");
  const dialog = h(
    "dialog",
    { "aria-labelledby": `${id}-title`, "aria-describedby": `${id}-text` },
    h(
      "form",
      { method: "dialog" },
      h("h2", { id: `${id}-title` }, printable(title)),
      h("p", { id: `${id}-text` }, printable(text)),
      field,
      h("div", { class: "choices" }, cancel, ...buttons),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve((dialog.returnValue as Choice) || null);
    }),
  );
}

export async function askForName(title: string, text: string): Promise<string | null> {
  const input = h("input", {
    required: true,
    autocapitalize: "off",
    autocomplete: "off",
    spellcheck: "false",
  });
  const field = h("label", { class: "field" }, "Name", input);
  return (await ask({ title, text, field, choices: ["Create"] })) && input.value;
}
