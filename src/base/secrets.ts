export type Redact = (text: string) => string;

/** Shapes that are secret wherever they turn up, even when pasted under the wrong config key. */
const SECRET_SHAPES = [
  /\b(?:xox[a-z]|xapp)[-.][\w.-]+/g,
  /(?<![\w-])[\w-]{23,28}\.[\w-]{6,7}\.[\w-]{27,}/g,
  /(?<=:\/\/[^\s:/@"]{0,100}:)[^\s/"\\]+(?=@)/g,
  /(?<=[?&]password=)[^\s&"\\]+/g,
];

/** Anything shorter is no real secret, and hiding it would mangle ordinary words. */
const SHORTEST_SECRET = 6;

/** Hides secrets in text on its way to a log, an error or the database, in case other code let one through. */
export function createRedactor(secrets: readonly (string | undefined)[]): Redact {
  const known = secrets.filter((secret): secret is string => (secret?.length ?? 0) >= SHORTEST_SECRET);
  return (text) =>
    [...known, ...SECRET_SHAPES].reduce<string>((rest, secret) => rest.replaceAll(secret, "[hidden]"), text);
}
