/** Building elements. Text only ever goes in as text nodes, so a name from a scenario can never become markup. */

type Child = Node | string | false | undefined;
type Attributes = Readonly<Record<string, string | number | boolean | undefined | ((event: never) => unknown)>>;

function dress<Made extends Element>(element: Made, attributes: Attributes, children: readonly Child[]): Made {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice("on".length), value as EventListener);
    else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, ...children);
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
) {
  return dress(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
) {
  return dress(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

/** Leaves text that has not changed alone, so that a screen reader does not repeat it and a selection survives. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

/** `key` is its shortcut: the shell presses whichever button on show has it. */
export function button(label: string, onclick: () => unknown, key?: string): HTMLButtonElement {
  return html("button", { type: "button", onclick, "aria-keyshortcuts": key, title: key && `Key: ${key}` }, label);
}

export function select(label: string, choices: readonly string[], chosen: number, choose: (index: number) => void) {
  const input: HTMLSelectElement = html(
    "select",
    { onchange: () => choose(input.selectedIndex) },
    ...choices.map((choice) => html("option", {}, choice)),
  );
  input.selectedIndex = chosen;
  input.ariaLabel = label;
  return html("label", { class: "field" }, label, input);
}

/** The first cell of each row names it. */
export function table(name: string, heads: readonly string[] | undefined, rows: readonly (readonly Child[])[]) {
  const row = ([first, ...rest]: readonly Child[]) =>
    html("tr", {}, html("th", { scope: "row" }, first), ...rest.map((cell) => html("td", {}, cell)));
  return html(
    "table",
    { "aria-label": name },
    heads && html("thead", {}, html("tr", {}, ...heads.map((head) => html("th", { scope: "col" }, head)))),
    html("tbody", {}, ...rows.map(row)),
  );
}

export function swatch(color: string, label: string, shape = ""): HTMLElement {
  const patch = html("i", { class: `swatch ${shape}` });
  patch.style.color = `var(--${color})`;
  return html("span", { class: "keyed" }, patch, label);
}

export function download(name: string, text: string): void {
  const url = URL.createObjectURL(new Blob([text]));
  html("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}
