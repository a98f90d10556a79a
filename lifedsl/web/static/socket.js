// @ts-check
// The line to the server, which is opened again whenever it is lost. A request gets one answer. The server also sends
// the state of its searches, as the event `searches`. The events `lost` and `back` tell of the connection.

const RETRY_MILLISECONDS = 1000;
const NO_CONNECTION = "There is no connection to the server. If it has ended, your text is still here, to copy.";

export class Server extends EventTarget {
  /** @type {{longestMessage: number, mostBytes: number} | null} From the answer to `hello`. */
  limits = null;
  /** @type {import("./searches.js").State[]} The latest state of the searches. */
  searches = [];
  /** @type {Map<number, {message: string, resolve: (answer: any) => void, reject: (error: Error) => void}>} */
  #waiting = new Map();
  #requests = 0;
  #isLost = false;
  #socket = this.#connect();

  /**
   * A request that has no answer yet is sent again after a lost connection. It fails if the server cannot be reached.
   * @param {string} name
   * @param {object} details
   * @returns {Promise<any>}
   */
  async request(name, details = {}) {
    const number = ++this.#requests, message = JSON.stringify([number, name, details]);
    // The server would hang up on a longer one.
    if (this.limits && new Blob([message]).size >= this.limits.longestMessage) {
      const limit = this.limits.mostBytes.toLocaleString("en");
      throw new Error(`This text is too long: the limit is ${limit} bytes. \`lifedsl serve --limit bytes=N\` raises it.`);
    }
    if (this.#socket.readyState === WebSocket.OPEN) this.#socket.send(message);
    return new Promise((resolve, reject) => this.#waiting.set(number, {message, resolve, reject}));
  }

  /** @returns {WebSocket} */
  #connect() {
    const socket = new WebSocket(new URL("socket", location.href.replace(/^http/, "ws")));
    let wasOpen = false;
    socket.onopen = () => {
      wasOpen = true;
      for (const {message} of this.#waiting.values()) socket.send(message);
      if (this.#isLost) this.dispatchEvent(new Event("back"));
      this.#isLost = false;
    };
    socket.onmessage = event => this.#hear(JSON.parse(event.data));
    socket.onclose = () => {
      if (!wasOpen) this.#giveUpOnRequests();
      setTimeout(() => { this.#socket = this.#connect(); }, wasOpen ? RETRY_MILLISECONDS / 10 : RETRY_MILLISECONDS);
    };
    return socket;
  }

  #giveUpOnRequests() {
    for (const {reject} of this.#waiting.values()) reject(new Error(NO_CONNECTION));
    this.#waiting.clear();
    if (!this.#isLost) this.dispatchEvent(new CustomEvent("lost", {detail: NO_CONNECTION}));
    this.#isLost = true;
  }

  /** @param {any} message */
  #hear(message) {
    if (message.searches) {
      this.searches = message.searches;
      this.dispatchEvent(new Event("searches"));
      return;
    }
    const request = this.#waiting.get(message.answers);
    this.#waiting.delete(message.answers);
    if (message.failure) request?.reject(new Error(message.failure));
    else request?.resolve(message);
  }
}
