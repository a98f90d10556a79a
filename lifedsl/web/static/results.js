// What a search finds. The server keeps the solutions, and the page fetches the few that it shows.

import {followed} from "./follow.js";
import {$, colour, element, notify} from "./page.js";

const THUMBNAILS = 8;
const FRAME_MILLISECONDS = 400, LONG_FRAME_MILLISECONDS = 50;

export class Results {
  #view = new BoardView($("shown"));
  #search;
  #sketches = 0;
  #count = 0;
  #page = {first: 0, cards: []};
  #selected = null;
  #card = null;
  #timer = null;
  #server;

  constructor(server, formats) {
    this.#server = server;
    $("format").append(...formats.map(ending => element("option", {value: ending}, `.${ending}`)));
    $("format").value = "rle";
    $("frame").oninput = () => { this.#play(false); this.draw(); };
    $("play").onclick = () => this.#play(this.#timer === null);
    $("copy").onclick = () => this.#copy();
    $("earlier").onclick = () => this.#select(this.#page.first - THUMBNAILS);
    $("later").onclick = () => this.#select(this.#page.first + THUMBNAILS);
    $("number").onchange = () => this.#select(Math.round(+$("number").value) - 1);
    $("download").onclick = () => this.#download($("format").value);
  }

  // `state` is that of the search to show, if there is one.
  show(state) {
    if (state?.number !== this.#search) {
      this.#play(false);
      [this.#search, this.#sketches, this.#count] = [state?.number, 0, 0];
      [this.#page, this.#selected, this.#card] = [{first: 0, cards: []}, null, null];
      $("card").hidden = $("leaves").hidden = true;
    }
    if (state?.count > this.#count) this.#grow(state.count);
    else if (!this.#count && state?.sketches > this.#sketches) this.#sketch(state.sketches);
  }

  draw() {
    if (!this.#card) return;
    const room = $("card").clientWidth - 2;
    $("label").value = drawStill(this.#view, this.#card, +$("frame").value, room);
    $("shown").setAttribute("aria-label", $("label").value);
    $("thumbnails").replaceChildren(...this.#page.cards.map((card, offset) => {
      const index = this.#page.first + offset, canvas = element("canvas");
      drawStill(new BoardView(canvas), card, 0, 54);
      const details = {ariaLabel: `Solution ${index + 1}`, ariaPressed: `${index === this.#selected}`};
      return element("button", {...details, onclick: () => this.#select(index, offset)}, canvas);
    }));
  }

  async #sketch(sketches) {
    this.#sketches = sketches;
    const number = this.#search, {card} = await this.#server.request("sketch", {number});
    if (number === this.#search && !this.#count) this.#show(card, card.title);
  }

  #grow(count) {
    this.#count = $("number").max = count;
    $("leaves").hidden = count < 2;
    $("count").textContent = `of ${count.toLocaleString("en")}`;
    $("later").disabled = this.#page.first + THUMBNAILS >= count;
    if (this.#page.cards.length < THUMBNAILS) this.#select(this.#selected ?? 0);
  }

  async #select(wanted, focused = null) {
    const index = Math.max(0, Math.min(wanted, this.#count - 1)), first = index - index % THUMBNAILS, number = this.#search;
    const {cards} = await this.#server.request("solutions", {number, first, count: THUMBNAILS});
    if (number !== this.#search) return;
    const isAnother = index !== this.#selected;
    [this.#page, this.#selected, $("number").value] = [{first, cards}, index, index + 1];
    $("earlier").disabled = first === 0;
    $("later").disabled = first + THUMBNAILS >= this.#count;
    isAnother ? this.#show(cards[index - first], `Solution ${index + 1}`) : this.draw();
    $("thumbnails").children[focused]?.focus();
  }

  #show(card, title) {
    this.#play(false);
    this.#card = card;
    $("card").hidden = false;
    $("title").textContent = title;
    $("caption").textContent = card.caption;
    $("remarks").textContent = (card.remarks ?? []).join("; ");
    $("shown").classList.toggle("following", Boolean(card.follows));
    $("rle").textContent = card.rle;
    Object.assign($("frame"), {max: card.pictures.length - 1, value: 0});
    $("play").disabled = $("frame").disabled = card.pictures.length < 2;
    this.draw();
  }

  #play(isOn) {
    clearInterval(this.#timer);
    const step = () => {
      $("frame").value = (+$("frame").value + 1) % this.#card.lap;
      $("label").value = drawStill(this.#view, this.#card, +$("frame").value, $("card").clientWidth - 2);
    };
    this.#timer = isOn ? setInterval(step, this.#card.isLong ? LONG_FRAME_MILLISECONDS : FRAME_MILLISECONDS) : null;
    $("play").textContent = isOn ? "Pause" : "Play";
  }

  async #copy() {
    try {
      await navigator.clipboard.writeText(this.#card.rle);
      notify("Copied. In Golly, choose Edit > Paste.");
    } catch {
      $("rle").parentElement.open = true;
      getSelection().selectAllChildren($("rle"));
      notify("The browser keeps this page from the clipboard. The RLE is selected, for you to copy.");
    }
  }

  async #download(ending) {
    notify("Making the file…");
    $("download").disabled = true;
    const {data, shortfall} = await this.#server.request("download", {number: this.#search, ending}).finally(() => { $("download").disabled = false; });
    const href = URL.createObjectURL(new Blob([Uint8Array.from(atob(data), letter => letter.charCodeAt(0))]));
    element("a", {href, download: `result.${ending}`}).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    notify(shortfall ? `The file holds ${shortfall}.` : "");
  }
}

// Returns its label.
function drawStill(view, card, time, room) {
  const [label, live, dying] = card.pictures[time];
  view.layOut(card.follows ? followed(card.pictures, time) : card.frame, card.hexagonal, room);
  view.draw(colour("grid"), colour("dead"), [[colour("alive"), live], ...dying]);
  return label;
}
