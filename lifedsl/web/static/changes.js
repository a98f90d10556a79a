// @ts-check
// The edits that the server makes of the text, in the order in which the user asked for them.

import {button} from "./dom.js";
import {notify} from "./page.js";

/** @import {Editor, Server} from "./dom.js" */

export class Changes {
  /** @type {Promise<unknown>} */
  #last = Promise.resolve();
  /** @type {Editor} */
  #editor;
  /** @type {Server} */
  #server;
  /** @type {() => string | null} */
  #fileName;

  /**
   * @param {Editor} editor
   * @param {Server} server
   * @param {() => string | null} fileName
   */
  constructor(editor, server, fileName) {
    [this.#editor, this.#server, this.#fileName] = [editor, server, fileName];
  }

  /**
   * Does something once all the edits that were asked for are in the text. Later edits wait for it in turn.
   * @template T
   * @param {() => T | Promise<T>} action
   * @returns {Promise<T>}
   */
  async inTurn(action) {
    const done = this.#last.then(action);
    this.#last = done.catch(() => {});
    return await done;
  }

  /**
   * Asks for one edit, and resolves to whether the text changed. If it did not, the page says why.
   * @param {string} kind
   * @param {object} details
   */
  make(kind, details) {
    button("undo").disabled = false;
    return this.inTurn(async () => {
      const editor = this.#editor, text = editor.text;
      try {
        const answer = await this.#server.request(kind, {name: this.#fileName(), text, ...details});
        if (text !== editor.text) throw new Error("The text changed meanwhile, so that edit was not made.");
        editor.edit(answer.text);
        if (answer.warning) notify(answer.warning, true);
        return answer.text !== text;
      } catch (error) {
        notify(error instanceof Error ? error.message : `${error}`, true);
        return false;
      }
    });
  }
}
