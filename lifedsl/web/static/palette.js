// @ts-check
// The standard objects. While one is picked, a click on the board stamps it.

import {button, fill, find} from "./dom.js";

/** @import {Cell, Server} from "./dom.js" */

export class Palette extends EventTarget {
  /** @type {Cell[]} Those of the picked object, from its top left. */
  cells = [];
  #menu = find("object", HTMLSelectElement);
  #phase = 0;
  #turn = 0;
  /** @type {Server} */
  #server;

  /**
   * @param {Server} server
   * @param {string[]} names
   */
  constructor(server, names) {
    super();
    this.#server = server;
    fill(this.#menu, [["", "no object"], ...names.map(name => /** @type {[string, string]} */ ([name, name]))]);
    this.#menu.onchange = () => this.#pick(0, 0);
    button("turn").onclick = () => this.#pick(this.#phase, this.#turn + 1);
    button("phase").onclick = () => this.#pick(this.#phase + 1, this.#turn);
  }

  get picked() {
    return this.#menu.value ? {kind: this.#menu.value, phase: this.#phase, turn: this.#turn} : null;
  }

  putDown() {
    this.#menu.value = "";
    return this.#pick(0, 0);
  }

  /**
   * @param {number} phase
   * @param {number} turn
   */
  async #pick(phase, turn) {
    [this.#phase, this.#turn] = [phase, turn];
    const picked = this.picked, shape = picked && await this.#server.request("shape", picked);
    if (JSON.stringify(picked) !== JSON.stringify(this.picked)) return;
    this.cells = shape?.cells ?? [];
    button("turn").disabled = !shape;
    button("phase").disabled = !(shape?.phases > 1);
    this.dispatchEvent(new Event("change"));
  }
}
