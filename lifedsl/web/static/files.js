// @ts-check
// The file that is open, and the draft of its text that outlasts a reload.

import {ask, notify} from "./page.js";

/** @import {Editor, Server} from "./dom.js" */
/** @typedef {{name: string | null, version: string | null, saved: string | null}} Opened */

const LISTING_MILLISECONDS = 2000;

export class Files extends EventTarget {
  /** @type {Opened} `saved` is the text of that version, or null if the file is not on disk. */
  #file = {name: null, version: null, saved: ""};
  #listed = "?";
  /** @type {Editor} */
  #editor;
  /** @type {Server} */
  #server;
  /** @type {string} */
  #folder;
  /** @type {string} */
  #place;

  /**
   * It sends `open` before another text is put in the editor, `state` when the file is saved or gone, and `list` with
   * the folder's names whenever those change.
   * @param {Editor} editor
   * @param {Server} server
   * @param {{folder: string, place: string}} hello `place` tells the folder from any other.
   */
  constructor(editor, server, {folder, place}) {
    super();
    [this.#editor, this.#server, this.#folder, this.#place] = [editor, server, folder, place];
    addEventListener("beforeunload", event => { if (this.isChanged) event.preventDefault(); });
    const list = () => document.hidden || this.#list().catch(() => {});  // a lost connection is reported elsewhere
    setInterval(list, LISTING_MILLISECONDS);
    list();
  }

  get name() { return this.#file.name; }
  get isChanged() { return this.#editor.text !== this.#file.saved; }

  /**
   * @param {Opened} file
   * @param {string} text
   */
  begin(file, text = file.saved ?? "") {
    this.#file = file;
    this.dispatchEvent(new Event("open"));
    this.#editor.open(text);
  }

  /**
   * Opens a file. If it is not on disk, the page says so, and begins the file with the text `ifNew` if that is given.
   * @param {string} name
   * @param {string} [ifNew]
   */
  async open(name, ifNew) {
    const {text, version} = await this.#server.request("open", {name});
    if (text !== null || ifNew !== undefined) this.begin({name, version, saved: text}, text ?? ifNew);
    if (text === null) notify(ifNew === undefined ? `${name} is gone from the disk.` : `${name} is not on disk, so this text is not saved.`, true);
    await this.#list();
  }

  async mayLeave() {
    return !this.isChanged || ask("This spec has changes that are not saved.", "Drop them");
  }

  keepDraft() {
    try {
      sessionStorage.setItem("draft", JSON.stringify({...this.#file, text: this.#editor.text, place: this.#place}));
    } catch {
      notify("The browser will not keep this text, so save it before you reload.", true);
    }
  }

  /** Returns whether there was a draft to go on with. */
  async restoreDraft() {
    const draft = JSON.parse(sessionStorage.getItem("draft") ?? "null"), isChanged = draft && draft.text !== draft.saved;
    if (!draft || (draft.place !== this.#place && !isChanged)) return false;
    if (draft.place !== this.#place) {
      this.begin({name: null, version: null, saved: ""}, draft.text);
      notify("This text is from another folder, so it is not saved here.", true);
      return true;
    }
    const {name, version, saved, text} = draft;
    const onDisk = name && await this.#server.request("open", {name}).catch(() => null);
    this.begin({name, version, saved}, text);
    if (onDisk?.version === null) this.#noteGone();
    if (!onDisk?.version || onDisk.version === version) return true;
    const question = `${name} has changed on disk, to the text below. Your own changes are not saved.`;
    if (!isChanged || await ask(question, "Drop mine and open it", "shown", onDisk.text)) {
      this.begin({name, version: onDisk.version, saved: onDisk.text});
    }
    return true;
  }

  async #list() {
    const file = this.#file, {files} = await this.#server.request("files");
    if (`${files}` !== this.#listed) this.dispatchEvent(new CustomEvent("list", {detail: files}));
    this.#listed = `${files}`;
    if (!file.version || files.includes(file.name)) return;
    const {version} = await this.#server.request("open", {name: file.name});  // a long list leaves files out
    if (version === null && file === this.#file) this.#noteGone();
  }

  #noteGone() {
    this.#file = {name: this.name, version: null, saved: null};
    this.dispatchEvent(new Event("state"));
    notify(`${this.name} is gone from the disk, so this text is not saved.`, true);
  }

  /** @param {boolean} asksForName */
  async save(asksForName) {
    let name = this.name;
    if (asksForName || !name) {
      name = (await ask(`Save in the folder ${this.#folder} as:`, "Save", "line", name ?? "search.life"))?.trim();
      if (!name) return;
      if (!/\.life$/i.test(name)) name += ".life";
    }
    const text = this.#editor.text, version = name === this.name ? this.#file.version : null;
    let answer = await this.#server.request("save", {name, text, version});
    while (answer.changed) {
      const question = `${name} ${version ? "has changed on disk since you opened it" : "exists already"}. It now reads:`;
      if (!await ask(question, "Overwrite it", "shown", answer.text)) return;
      answer = await this.#server.request("save", {name, text, version: answer.version});
    }
    this.#file = {name, version: answer.version, saved: text};
    this.dispatchEvent(new Event("state"));
    notify(`Saved. To run it without this page: ${answer.command}`);
    await this.#list();
  }
}
