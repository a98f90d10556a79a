// The line to the server. A request gets one answer, and a search sends news.

export class Server extends EventTarget {
  #socket = new WebSocket(new URL("socket", location.href.replace(/^http/, "ws")));
  #opened = new Promise(resolve => this.#socket.addEventListener("open", resolve));
  #waiting = new Map();
  #requests = 0;
  limits = null;  // from the answer to `hello`

  constructor() {
    super();
    this.#socket.onclose = () => this.dispatchEvent(new Event("close"));
    this.#socket.onmessage = event => {
      const message = JSON.parse(event.data);
      if ("run" in message) return this.dispatchEvent(new CustomEvent("news", {detail: message}));
      const [resolve, reject] = this.#waiting.get(message.answers);
      this.#waiting.delete(message.answers);
      message.failure ? reject(new Error(message.failure)) : resolve(message);
    };
  }

  async request(name, details = {}) {
    await this.#opened;
    if (this.#socket.readyState !== WebSocket.OPEN) throw new Error("the server has ended; your text is still here");
    const message = JSON.stringify([++this.#requests, name, details]);
    // The server would hang up on a longer one.
    if (this.limits && new Blob([message]).size >= this.limits.longestMessage) {
      const limit = this.limits.mostBytes.toLocaleString("en");
      throw new Error(`This text is too long: the limit is ${limit} bytes. \`lifedsl serve --limit bytes=N\` raises it.`);
    }
    this.#socket.send(message);
    return new Promise((...callbacks) => this.#waiting.set(this.#requests, callbacks));
  }
}
