// @ts-check
// The fields for the spec's `param` lines, and the menus for its `use` lines. The server reads and edits those lines.

import {fill, find} from "./dom.js";
import {element} from "./page.js";

/** @import {Changes} from "./changes.js" */

export class Fields {
  #params = find("params", HTMLElement);
  /** @type {Record<string, string[]>} */
  #tools;
  /** @type {Changes} */
  #changes;
  /** @type {Map<string, string>} The value that the text gives each parameter. */
  #values = new Map();

  /**
   * @param {Changes} changes
   * @param {Record<string, string[]>} tools The names of the engines, of the solvers and so on.
   */
  constructor(changes, tools) {
    [this.#changes, this.#tools] = [changes, tools];
    for (const kind in tools) {
      const menu = element("select", {id: `use-${kind}`});
      menu.onchange = () => changes.make("use", {kind, tool: menu.value});
      find("choices", HTMLElement).append(element("label", {}, kind, menu));
    }
    this.show({params: [], uses: {}});
  }

  /** @param {{params: [string, string][], uses: Record<string, string | undefined>}} lines */
  show({params, uses}) {
    for (const [kind, names] of Object.entries(this.#tools)) {
      const menu = find(`use-${kind}`, HTMLSelectElement), used = uses[kind] ?? "";
      fill(menu, [...new Set(["", ...names, used])].map(name => [name, name || "automatic"]));
      menu.value = used;
    }
    this.#values = new Map(params);
    if (this.#params.contains(document.activeElement)) return this.#resetIdleFields();
    this.#params.replaceChildren(...params.map(([called, value]) => {
      const field = value.includes("\n") ? element("textarea", {value, rows: 3, wrap: "off", spellcheck: false})
        : element("input", {value, type: /^-?\d+$/.test(value) ? "number" : "text"});
      let isTaken = Promise.resolve(true);
      field.name = called;
      field.oninput = () => { isTaken = field.value.trim() ? this.#changes.make("param", {called, value: field.value}) : Promise.resolve(false); };
      field.onblur = async () => await isTaken || this.#resetIdleFields();
      return element("label", {}, called, field);
    }));
  }

  /** Makes each field that is not being typed in show the value that the text has. */
  #resetIdleFields() {
    for (const field of /** @type {NodeListOf<HTMLInputElement>} */ (this.#params.querySelectorAll("[name]"))) {
      if (field !== document.activeElement) field.value = this.#values.get(field.name) ?? "";
    }
  }
}
