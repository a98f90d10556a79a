// @ts-check
// The server's searches, and the one that this page shows. All that is shown follows from the state that the server sends.

import {button, fill, find} from "./dom.js";
import {ask, notify} from "./page.js";

/** @import {Editor} from "./dom.js" */
/** @import {Results} from "./results.js" */
/** @import {Server} from "./socket.js" */
/**
 * @typedef {object} State
 * @property {number} number
 * @property {string | null} name The file that was searched.
 * @property {boolean} busy
 * @property {string} progress
 * @property {string[]} attempts
 * @property {string[]} notes
 * @property {number} count Of the solutions so far.
 * @property {number} sketches How often the best solution or the partial result has changed.
 * @property {string | null} failure
 * @property {string} [verdict]
 * @property {string} [status]
 * @property {boolean} [canExplain]
 * @property {number[]} [conflict]
 * @property {string[]} [explanation]
 */

const KEY = `search ${location.pathname}`;  // each server has a path of its own, and numbers its searches from 1

/** @param {string} id */
const part = id => find(id, HTMLElement);

export class Searches {
  #menu = find("searches", HTMLSelectElement);
  #number = 0;
  /** @type {string | null} The text that the shown search was run on, once that is known. */
  #text = null;
  #listed = "";
  #isLost = false;
  /** @type {Editor} */
  #editor;
  /** @type {Server} */
  #server;
  /** @type {Results} */
  #results;

  /**
   * @param {Editor} editor
   * @param {Server} server
   * @param {Results} results
   * @param {(name: string | null, text: string) => Promise<void>} reopen Puts a search's text in the editor.
   */
  constructor(editor, server, results, reopen) {
    [this.#editor, this.#server, this.#results] = [editor, server, results];
    server.addEventListener("searches", () => { this.#isLost = false; this.#show(); });
    server.addEventListener("lost", () => { this.#isLost = true; this.#show(); });
    editor.addEventListener("change", () => this.#show());
    this.#menu.onchange = () => this.#choose(+this.#menu.value);
    for (const action of ["stop", "explain"]) button(action).onclick = () => server.request(action, {number: this.#number});
    button("dismiss").onclick = async () => {
      const number = this.#number, isSure = !this.#state?.busy || await ask(`Search ${number} is still running.`, "Stop and dismiss it");
      if (isSure) await server.request("dismiss", {number});
    };
    button("reopen").onclick = () => this.#text !== null && reopen(this.#state?.name ?? null, this.#text);
    this.#choose(+(sessionStorage.getItem(KEY) ?? 0));
  }

  /**
   * Starts a search of the text, and shows it. If the server keeps all that it may, asks which can go.
   * @param {string | null} name
   */
  async start(name) {
    const details = {name, text: this.#editor.text, ticket: crypto.randomUUID()};
    let {number} = await this.#server.request("run", details);
    if (number === null && await this.#makeRoom()) ({number} = await this.#server.request("run", details));
    if (number !== null) await this.#choose(number, details.text);
  }

  get #state() { return this.#server.searches.find(each => each.number === this.#number); }

  async #makeRoom() {
    const all = this.#server.searches, old = all.filter(each => !each.busy).slice(0, all.length >> 1).map(each => each.number);
    const bound = `The server keeps ${all.length} searches at most`;
    if (!old.length) notify(`${bound}, and all are running. Dismiss one first.`, true);
    if (!old.length || !await ask(`${bound}. These have ended: ${old.join(", ")}.`, "Dismiss them and run")) return false;
    await Promise.all(old.map(number => this.#server.request("dismiss", {number})));
    return true;
  }

  /**
   * @param {number} number With 0 the page shows no search.
   * @param {string | null} text
   */
  async #choose(number, text = null) {
    [this.#number, this.#text] = [number, text];
    sessionStorage.setItem(KEY, `${number}`);
    this.#show();
    if (!number || text !== null) return;
    const answer = await this.#server.request("searched", {number}).catch(() => null);
    if (answer && number === this.#number) this.#text = answer.text;
    this.#show();
  }

  #show() {
    const state = this.#state, isCurrent = this.#text === this.#editor.text, isStale = Boolean(state) && this.#text !== null && !isCurrent;
    this.#list();
    this.#sayVerdict(state);
    part("stale").hidden = !isStale;
    part("results").classList.toggle("stale", isStale);
    part("notes").textContent = state?.notes.join("\n") ?? "";
    part("explanation").textContent = state?.explanation?.join("\n") ?? "";
    part("explain").hidden = !state?.canExplain || state.busy;
    part("downloads").hidden = !state?.verdict || !state.count;
    button("stop").disabled = !state?.busy || this.#isLost;
    button("dismiss").disabled = !state;
    this.#editor.markConflict(isCurrent && state?.conflict || []);
    this.#results.show(state);
  }

  #list() {
    const all = this.#server.searches;
    /** @type {[string, string][]} */
    const options = all.map(({number, name, busy}) => [`${number}`, `${number}: ${name ?? "not saved"}${busy ? ", running" : ""}`]);
    if (`${options}` !== this.#listed) fill(this.#menu, [["0", "none"], ...options.toReversed()]);
    this.#listed = `${options}`;
    this.#menu.value = `${this.#state?.number ?? 0}`;
    part("kept").hidden = !all.length;
    const running = all.filter(each => each.busy && each !== this.#state).map(each => each.number);
    part("others").textContent = running.length ? `Also running: search ${running.join(", ")}.` : "";
  }

  /** @param {State | undefined} state */
  #sayVerdict(state) {
    let [text, className, details] = ["Press Run to search.", "", ""];
    if (state?.busy && this.#isLost) [text, className] = ["The server has ended, or cannot be reached.", "failure"];
    else if (state?.busy) {
      text = state.progress[0].toUpperCase() + state.progress.slice(1);
      details = state.attempts.map(line => line.trim()).join("\n");
    } else if (state?.failure) [text, className] = [state.failure, "failure"];
    else if (state?.verdict) {
      const [finding, times] = state.verdict.split(/ \((?=compile)/);
      [text, className, details] = [finding, state.status ?? "", times.slice(0, -1)];
    }
    if (part("verdict").textContent !== text) part("verdict").textContent = text;
    part("verdict").className = className;
    part("attempts").textContent = details;
  }
}
