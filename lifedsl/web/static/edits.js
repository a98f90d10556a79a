// Reading and rewriting the `param` and `use` lines that the page's fields stand for. All else is left as it is.

const NAME = String.raw`[\p{L}_][\p{L}\p{N}_]*`;
const PARAM = new RegExp(String.raw`^([ \t]*param +(${NAME}) *= *)([^#\n]*[^#\s])`, "gimu");

const appended = (text, line) => `${text}${text && !text.endsWith("\n") ? "\n" : ""}${line}\n`;

export const paramsIn = text => [...text.matchAll(PARAM)].map(([, , name, value]) => [name, value]);

export const withParam = (text, wanted, value) =>
  text.replace(PARAM, (whole, opening, name) => name === wanted ? opening + value : whole);

const useLine = kind => new RegExp(String.raw`^([ \t]*use +${kind} +)([^#\s]+)(.*\n?)`, "im");

export const choiceIn = (text, kind) => text.match(useLine(kind))?.[2].toLowerCase() ?? "";

export function withChoice(text, kind, name) {
  if (!choiceIn(text, kind)) return name ? appended(text, `use ${kind} ${name}`) : text;
  return text.replace(useLine(kind), (_, opening, old, rest) => name ? opening + name + rest : rest.includes("#") ? rest.trimStart() : "");
}
