/** Bad input. The command line prints the message alone and exits 2. */
export class InputError extends Error {
  override readonly name = "InputError";

  /** `where` is a file and line, or an option. */
  constructor(cause: string, where?: string) {
    super(where === undefined ? cause : `${where}: ${cause}`);
  }
}

const FILE_ERRORS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EISDIR: "this is a folder, not a file",
  EACCES: "permission denied",
  ENOTDIR: "part of this path is not a folder",
};

/** What the host said about a file, as bad input. */
export function fileError(error: unknown, path: string): InputError {
  if (error instanceof InputError) return error;
  const { code = "", message } = error as { code?: string; message: string };
  return new InputError(FILE_ERRORS[code] ?? message, path);
}

/** Users' text, safe to show on a terminal: control characters are spelt out, and a long text is cut. */
export function quote(text: string): string {
  return printable(JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text));
}

export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Such as `unknown tunable "lotsfre"; did you mean "lotsfree"?`. A short list is given whole. */
export function unknown(what: string, name: string, known: readonly string[]): string {
  const distanceTo = (other: string): number => editDistance(name.toLowerCase().slice(0, 64), other.toLowerCase());
  const [nearest] = known.toSorted((a, b) => distanceTo(a) - distanceTo(b));
  const hint = nearest === undefined ? "" : `; did you mean "${nearest}"?`;
  const all = known.length > 1 && known.length <= 6 ? ` The choices are ${known.join(", ")}.` : "";
  return `unknown ${what} ${quote(name)}${hint}${all}`;
}

export function oneOf<Name extends string>(what: string, name: string, known: readonly Name[], where?: string): Name {
  if (!known.includes(name as Name)) throw new InputError(unknown(what, name, known), where);
  return name as Name;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      next[j] = Math.min(row[j] + 1, next[j - 1] + 1, row[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    row = next;
  }
  return row[b.length];
}
