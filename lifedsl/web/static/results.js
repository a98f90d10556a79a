// A search and what it finds. The server keeps the solutions, and the page fetches the few that it shows.

import {followed} from "./follow.js";
import {$, colour, element, notify} from "./page.js";

const THUMBNAILS = 8;
const FRAME_MILLISECONDS = 400, LONG_FRAME_MILLISECONDS = 50;

export class Results {
  #view = new BoardView($("shown"));
  #run = 0;
  #count = 0;
  #page = {first: 0, cards: []};
  #selected = null;
  #card = null;
  #timer = null;
  #searchedText = null;
  #verdict = null;
  #editor;
  #server;

  constructor(editor, server, formats) {
    [this.#editor, this.#server] = [editor, server];
    server.addEventListener("news", ({detail}) => detail.run === this.#run && this.#hear(detail));
    server.addEventListener("close", () => this.#loseServer());
    editor.addEventListener("change", () => this.#markIfStale());
    $("format").append(...formats.map(ending => element("option", {value: ending}, `.${ending}`)));
    $("format").value = "rle";
    $("stop").onclick = () => server.request("stop");
    $("explain").onclick = async () => {
      this.#setBusy(true);
      this.#say("Looking for the lines that conflict…", "");
      await server.request("explain");
    };
    $("frame").oninput = () => { this.#play(false); this.draw(); };
    $("play").onclick = () => this.#play(this.#timer === null);
    $("copy").onclick = () => this.#copy();
    $("earlier").onclick = () => this.#select(this.#page.first - THUMBNAILS);
    $("later").onclick = () => this.#select(this.#page.first + THUMBNAILS);
    $("number").onchange = () => this.#select(Math.round(+$("number").value) - 1);
    $("download").onclick = () => this.#download($("format").value);
  }

  // After a reload, goes on showing the search that this tab had.
  async attach(tab) {
    const {search} = await this.#server.request("attach", {tab});
    if (!search) return;
    [this.#run, this.#searchedText] = [search.run, search.searched];
    this.#say("Starting…", "");
    this.#setBusy(true);
    this.#hear(search);
  }

  async start(name) {
    this.#play(false);
    [this.#count, this.#page, this.#selected, this.#card] = [0, {first: 0, cards: []}, null, null];
    for (const id of ["card", "leaves", "explain", "explanation", "downloads", "notes"]) $(id).hidden = true;
    [this.#searchedText, this.#verdict] = [this.#editor.text, null];
    this.#markIfStale();
    this.#say("Starting…", "");
    this.#setBusy(true);
    try {
      await this.#server.request("run", {name, text: this.#searchedText, number: ++this.#run});
    } catch (error) {
      this.#hear({busy: false, failure: error.message, count: 0});
    }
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

  #hear(news) {
    if (news.notes) Object.assign($("notes"), {hidden: false, textContent: news.notes.join("\n")});
    if (news.progress) {
      this.#say(news.progress[0].toUpperCase() + news.progress.slice(1), "");
      $("attempts").textContent = news.attempts.map(line => line.trim()).join("\n");
    }
    if (news.verdict) this.#verdict = news;
    if (this.#verdict && "canExplain" in news) {
      const [finding, times] = this.#verdict.verdict.split(/ \((?=compile)/);
      this.#say(finding, this.#verdict.complete ? this.#verdict.status : "");
      $("attempts").textContent = times.slice(0, -1);
      $("explain").hidden = !news.canExplain;
      $("downloads").hidden = false;
    }
    if (news.failure) this.#say(news.failure, "failure");
    if (news.conflict) this.#showConflict(news);
    if (news.best && !news.count) this.#show(news.best, "The best so far");
    if (news.partial && !news.count && !this.#card?.isSolution) this.#show(news.partial, "Not a solution");
    if (news.busy === false) this.#setBusy(false);
    if (news.count > this.#count) this.#grow(news.count);
  }

  #markIfStale() {
    const isStale = this.#searchedText !== null && this.#searchedText !== this.#editor.text;
    $("stale").hidden = !isStale;
    $("results").classList.toggle("stale", isStale);
  }

  #loseServer() {
    if (!$("stop").disabled) this.#say("The server has ended, and the search with it.", "failure");
    for (const id of ["run", "stop", "explain", "download"]) $(id).disabled = true;
  }

  #say(text, className) {
    Object.assign($("verdict"), {textContent: text, className});
    $("attempts").textContent = "";
  }

  #setBusy(isBusy) {
    $("run").disabled = $("explain").disabled = isBusy;
    $("stop").disabled = !isBusy;
  }

  #showConflict({conflict, explanation}) {
    Object.assign($("explanation"), {hidden: false, textContent: explanation.join("\n")});
    if (this.#editor.text === this.#searchedText) this.#editor.markConflict(conflict);
  }

  #grow(count) {
    this.#count = $("number").max = count;
    $("leaves").hidden = count < 2;
    $("count").textContent = `of ${count.toLocaleString("en")}`;
    $("later").disabled = this.#page.first + THUMBNAILS >= count;
    if (this.#page.cards.length < THUMBNAILS) this.#select(this.#selected ?? 0);
  }

  async #select(wanted, focused = null) {
    const index = Math.max(0, Math.min(wanted, this.#count - 1)), first = index - index % THUMBNAILS, run = this.#run;
    const {cards} = await this.#server.request("solutions", {first, count: THUMBNAILS});
    if (run !== this.#run) return;
    const isAnother = index !== this.#selected;
    [this.#page, this.#selected, $("number").value] = [{first, cards}, index, index + 1];
    $("earlier").disabled = first === 0;
    $("later").disabled = first + THUMBNAILS >= this.#count;
    isAnother ? this.#show(cards[index - first], `Solution ${index + 1}`) : this.draw();
    $("thumbnails").children[focused]?.focus();
  }

  #show(card, title) {
    this.#play(false);
    this.#card = {...card, isSolution: !card.title};
    $("card").hidden = false;
    $("title").textContent = title;
    $("caption").textContent = $("caption").title = card.caption;
    $("remarks").textContent = (card.remarks ?? []).join("; ");
    $("shown").classList.toggle("following", Boolean(card.isLong));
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
    const {data, shortfall} = await this.#server.request("download", {ending}).finally(() => { $("download").disabled = false; });
    const href = URL.createObjectURL(new Blob([Uint8Array.from(atob(data), letter => letter.charCodeAt(0))]));
    element("a", {href, download: `result.${ending}`}).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    notify(shortfall ? `The file holds ${shortfall}.` : "");
  }
}

// Returns its label.
function drawStill(view, card, time, room) {
  const [label, live, dying] = card.pictures[time];
  view.layOut(card.isLong ? followed(card.pictures, time) : card.frame, card.hexagonal, room);
  view.draw(colour("grid"), colour("dead"), [[colour("alive"), live], ...dying]);
  return label;
}
