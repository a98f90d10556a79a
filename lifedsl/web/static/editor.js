// The spec's text, with its history. A clear text area lies over a coloured copy.

import {$, element} from "./page.js";

const TYPING_PAUSE = 700;  // milliseconds, after which typing is a new step to undo
const MOST_STEPS = 500;

export class Editor extends EventTarget {
  #area = $("text");
  #past = [];
  #future = [];
  #now = {text: "", caret: 0};
  #typedAt = 0;
  #rules;
  #marks = [];
  #conflict = [];

  // `grammar` is the TextMate one, which other editors use too.
  constructor(grammar) {
    super();
    this.#rules = grammar.patterns.map(rule => {
      const block = rule.begin && `${rule.begin}(?:${rule.patterns[0].match}|[^}])*(?:${rule.end})?`;
      return {...rule, regex: new RegExp(block || rule.match.replace("(?i)", ""), "imy")};
    });
    this.#area.oninput = () => this.#typed();
    this.#area.onscroll = () => this.#follow();
    this.#area.onbeforeinput = event => {
      const action = {historyUndo: "undo", historyRedo: "redo"}[event.inputType];
      if (action) { event.preventDefault(); $(action).click(); }
    };
  }

  get text() { return this.#now.text; }

  open(text) {
    [this.#past, this.#future, this.#now] = [[], [], {text, caret: 0}];
    this.#changed();
    this.#area.scrollTo(0, 0);
  }

  edit(text) {
    if (text === this.text) return;
    this.#remember();
    [this.#now, this.#typedAt] = [{text, caret: Math.min(this.#now.caret, text.length)}, 0];
    this.#changed();
  }

  undo() { this.#travel(this.#past, this.#future); }
  redo() { this.#travel(this.#future, this.#past); }

  // Each mark has a `line` and a `severity`, and may have a `column` and a `length`.
  mark(marks) {
    this.#marks = marks.filter(mark => mark.line);
    this.#colour();
  }

  // These stay marked until the text changes.
  markConflict(lines) {
    if (`${lines}` === `${this.#conflict.map(mark => mark.line)}`) return;
    this.#conflict = lines.map(line => ({line, severity: "conflict"}));
    this.#colour();
    if (lines.length) this.#reveal(lines[0]);
  }

  goTo({line, column = 1, length = 0}) {
    const start = this.text.split("\n").slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, column - 1);
    this.#area.setSelectionRange(start, start + length);
    this.#area.focus();
    this.#reveal(line);
  }

  #reveal(line) {
    const top = $("colours").children[line - 1]?.offsetTop ?? 0, area = this.#area;
    if (top < area.scrollTop || top > area.scrollTop + area.clientHeight - 30) area.scrollTop = top - 40;
  }

  #typed() {
    if (Date.now() - this.#typedAt > TYPING_PAUSE) this.#remember();
    [this.#now, this.#typedAt] = [{text: this.#area.value, caret: this.#area.selectionStart}, Date.now()];
    this.#changed();
  }

  #remember() {
    this.#past = [...this.#past.slice(-MOST_STEPS), this.#now];
    this.#future = [];
  }

  #travel(from, to) {
    if (!from.length) return;
    to.push(this.#now);
    [this.#now, this.#typedAt] = [from.pop(), 0];
    this.#changed();
  }

  #changed() {
    const area = this.#area, {text, caret} = this.#now;
    if (area.value !== text) {
      const {scrollLeft, scrollTop} = area;
      area.value = text;
      area.setSelectionRange(caret, caret);
      area.scrollTo(scrollLeft, scrollTop);
    }
    this.#conflict = [];
    $("undo").disabled = !this.#past.length;
    $("redo").disabled = !this.#future.length;
    this.#colour();
    this.dispatchEvent(new Event("change"));
  }

  #follow() {
    $("colours").style.transform = `translate(${-this.#area.scrollLeft}px, ${-this.#area.scrollTop}px)`;
  }

  #colour() {
    const lines = [element("div")];
    for (const [piece, scope = ""] of this.#tokens()) {
      const className = scope.startsWith("keyword.control") ? "keyword-control" : scope.split(".")[0];
      piece.split("\n").forEach((part, index) => {
        if (index) lines.push(element("div"));
        if (part) lines.at(-1).append(className ? element("span", {className}, part) : part);
      });
    }
    for (const {line, column, length, severity} of [...this.#marks, ...this.#conflict]) {
      lines[line - 1]?.classList.add(severity);
      if (!column) continue;
      const underline = lines[line - 1]?.appendChild(element("u"));
      Object.assign(underline?.style ?? {}, {left: `${column + 4}ch`, width: `${length}ch`});
    }
    const all = document.createDocumentFragment();
    for (const line of lines) all.append(line);
    $("colours").replaceChildren(all);
    this.#follow();
  }

  * #tokens() {
    const text = this.text;
    for (let at = 0; at < text.length;) {
      let found = null;
      const rule = this.#rules.find(({regex}) => { regex.lastIndex = at; return (found = regex.exec(text))?.[0]; });
      if (rule?.captures) yield* found.slice(1).map((piece, index) => [piece, rule.captures[index + 1]?.name]);
      else yield rule ? [found[0], rule.name] : [text[at]];
      at += rule ? found[0].length : 1;
    }
  }
}
