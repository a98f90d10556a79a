// @ts-check
// The board: what the spec fixes, and painting on it. The server turns each stroke into one edit of the text.

import {button, fill, find} from "./dom.js";
import {ask, colour, notify} from "./page.js";

/** @import {Changes} from "./changes.js" */
/** @import {Cell, Frame} from "./dom.js" */
/** @import {Palette} from "./palette.js" */
/**
 * @typedef {object} Preview
 * @property {Frame} frame
 * @property {Frame} board
 * @property {number} last
 * @property {number} drawn The generation to show first.
 * @property {boolean} hexagonal
 * @property {boolean} anyLength
 * @property {boolean} isWhole Whether `fixed` also has what follows from the lines.
 * @property {Record<number, string | undefined>} fixed
 * @property {Record<string, Cell[]>} regions
 */
/** @typedef {{target: number | string, state: string, cells: Cell[], isAll?: boolean, isSent?: boolean}} Stroke */

const NEW_REGION = "+", ERASE = " ", LARGEST_CELL = 40, LARGEST_CANVAS = 8000, IMPLIED_SHARE = .55;
/** @type {Record<string, string>} */
const STATES = {"o": "alive", ".": "dead", "?": "open", "+": "dying", [ERASE]: "open"};
/** @type {Record<string, string | undefined>} The symbols of states that only follow from the lines. Those cells are drawn smaller. */
const IMPLIED = {"*": "o", "-": "."};
/** @type {Record<string, Cell | undefined>} */
const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};

export class Painter {
  #canvas = find("board", HTMLCanvasElement);
  #stage = find("easel", HTMLElement);
  #slider = find("time", HTMLInputElement);
  #targets = find("target", HTMLSelectElement);
  #view = new BoardView(this.#canvas);
  /** @type {Preview | null} */
  #preview = null;
  /** @type {Cell | null} */
  #cursor = null;
  /** @type {Stroke | null} */
  #stroke = null;
  /** @type {Stroke[]} Those that the preview does not show yet. */
  #pending = [];
  #isStale = true;
  #zoom = 1;
  #wantedRegion = "";
  /** @type {Changes} */
  #changes;
  /** @type {Palette} */
  #palette;

  /**
   * @param {Changes} changes
   * @param {Palette} palette
   */
  constructor(changes, palette) {
    [this.#changes, this.#palette] = [changes, palette];
    const canvas = this.#canvas;
    new ResizeObserver(() => this.draw()).observe(this.#stage);
    palette.addEventListener("change", () => this.draw());
    find("brushes", HTMLElement).onclick = () => palette.putDown();
    this.#slider.oninput = () => { this.#listTargets(); this.draw(); };
    canvas.onfocus = canvas.onblur = canvas.onpointerleave = () => this.draw();
    canvas.onpointerdown = event => {
      canvas.setPointerCapture(event.pointerId);
      this.#begin(this.#cellAt(event), event.button === 2);
    };
    canvas.onpointermove = event => this.#moveTo(this.#cellAt(event));
    canvas.onpointerup = canvas.onpointercancel = () => this.endStroke();
    canvas.oncontextmenu = event => event.preventDefault();
    canvas.onkeydown = event => this.#press(event);
    this.#targets.onchange = () => this.#chooseTarget();
    button("clear").onclick = () => this.#clear(false);
    button("open-all").onclick = () => this.#clear(true);
    button("zoom-in").onclick = () => this.#zoomBy(2);
    button("zoom-out").onclick = () => this.#zoomBy(.5);
    button("paste").onclick = async () => {
      const text = await ask("Paste a pattern, as Golly copies it.", "Place it", "lines");
      if (text) await this.paste(text);
    };
  }

  startAfresh() {
    [this.#preview, this.#cursor, this.#pending, this.#zoom, this.#targets.value] = [null, null, [], 1, ""];
    this.#canvas.width = this.#canvas.height = 1;
    this.show(null);
  }

  /** @param {Preview | null} preview With none the spec has a mistake, and its last board stays, faded. */
  show(preview) {
    this.#canvas.classList.toggle("stale", this.#isStale = !preview);
    this.#pending = this.#pending.filter(stroke => !stroke.isSent);
    if (preview) {
      this.#slider.max = `${preview.last}`;
      if (!this.#preview) this.#slider.value = `${preview.drawn}`;
      this.#preview = preview;
    }
    this.#listTargets();
    this.draw();
  }

  draw() {
    const preview = this.#preview, view = this.#view, target = this.#target;
    find("advice", HTMLElement).textContent = this.#advice();
    if (!preview) return;
    const [left, top, width, height] = preview.frame, fixed = preview.fixed[this.#time] ?? "";
    /** @type {Record<string, Cell[]>} */
    const layers = {"o": [], ".": [], "+": [], "*": [], "-": []};
    [...fixed].forEach((state, index) => layers[state]?.push([left + index % width, top + Math.floor(index / width)]));
    const fitting = Math.max(Math.min(this.#stage.offsetWidth, this.#stage.offsetHeight) - 8, width, height);
    view.layOut(preview.frame, preview.hexagonal, Math.min(fitting * this.#zoom, LARGEST_CANVAS), LARGEST_CELL);
    view.draw(colour("ruling"), colour("open"), []);
    for (const [symbol, cells] of Object.entries(layers)) {
      view.paint(colour(STATES[IMPLIED[symbol] ?? symbol]), cells, IMPLIED[symbol] ? IMPLIED_SHARE : 1);
    }
    if (typeof target === "string") view.paint(colour("region"), preview.regions[target], .6);
    for (const stroke of this.#pending) if (stroke.target === target) this.#ink(stroke, stroke.cells);
    if (this.#cursor && this.#canvas.matches(":focus-visible")) view.paint(colour("dying"), [this.#cursor], .45);
    if (this.#cursor && this.#canvas.matches(":hover, :focus-visible")) {
      const [x, y] = this.#cursor;
      view.paint(colour("region"), this.#palette.cells.map(([dx, dy]) => [x + dx, y + dy]), .7);
    }
    find("time-shown", HTMLOutputElement).value = `${this.#time}`;
  }

  /** @param {string} pasted */
  async paste(pasted) {
    const [, , across, down] = this.#preview?.board ?? [0, 0, 0, 0];
    const centre = document.activeElement === this.#canvas && this.#cursor || [across >> 1, down >> 1];
    await this.#edit("paste", {target: this.#target, pasted, centre, size: [across, down]});
  }

  get #time() { return +this.#slider.value; }
  get #target() { return this.#targets.value in (this.#preview?.regions ?? {}) ? this.#targets.value : this.#time; }

  #advice() {
    if (!this.#preview || this.#isStale) return "The board can be painted once the spec has no mistake.";
    if (this.#palette.picked) return `Click to stamp it on generation ${this.#time}. The right button rubs a stamp out.`;
    if (typeof this.#target === "string") {
      return `Paint the cells of the region “${this.#target}”. A region that the spec moves by a parameter, or to several places, is shown unmoved.`;
    }
    return `Click or drag to paint generation ${this.#time}, and again to rub out. The search decides the open cells.` +
      (/[*-]/.test(this.#preview.fixed[this.#time] ?? "") ? " Small cells are not stated, but follow from the lines." : "") +
      (this.#preview.anyLength ? " The ship’s front is at the top or the left, whichever way it moves." : "") +
      (this.#preview.isWhole ? "" : " This spec is too large to show all that it fixes.");
  }

  /**
   * @param {string} kind
   * @param {object} details
   * @param {Stroke} [stroke] It stays drawn until the preview shows it, or it is refused.
   */
  async #edit(kind, details, stroke) {
    if (this.#isStale && kind !== "region") return notify(this.#advice(), true);
    const isMade = await this.#changes.make(kind, details);
    if (stroke) stroke.isSent = isMade;
    this.#pending = this.#pending.filter(each => each !== stroke || isMade);
    this.draw();
  }

  /** @param {boolean} opens A stroke that follows at once has to find the cells cleared. */
  #clear(opens) {
    const stroke = {target: this.#target, state: opens ? "?" : ".", cells: [], isAll: true};
    if (!this.#isStale) this.#pending.push(stroke);
    return this.#edit("clear", {target: stroke.target, opens}, stroke);
  }

  /** @param {number} factor */
  #zoomBy(factor) {
    const stage = this.#stage, middle = () => [stage.clientWidth / 2, stage.clientHeight / 2];
    const [x, y] = [(stage.scrollLeft + middle()[0]) / stage.scrollWidth, (stage.scrollTop + middle()[1]) / stage.scrollHeight];
    this.#zoom = Math.min(Math.max(this.#zoom * factor, 1), 32);
    this.draw();
    stage.scrollTo(x * stage.scrollWidth - middle()[0], y * stage.scrollHeight - middle()[1]);
  }

  /** @param {PointerEvent} event */
  #cellAt(event) { return /** @type {Cell} */ (this.#view.cellAt(event)); }

  /** @param {Cell} cell */
  #holds([x, y]) {
    const [left, top, width, height] = this.#preview?.frame ?? [0, 0, 0, 0];
    return x >= left && y >= top && x < left + width && y < top + height;
  }

  /** @param {Cell} cell */
  #stateAt([x, y]) {
    const target = this.#target, isHere = /** @param {Cell} cell */ cell => cell[0] === x && cell[1] === y;
    const latest = this.#pending.findLast(stroke => stroke.target === target && (stroke.isAll || stroke.cells.some(isHere)));
    if (latest || !this.#preview) return latest?.state ?? "?";
    if (typeof target === "string") return this.#preview.regions[target].some(isHere) ? "o" : "?";
    const [left, top, width] = this.#preview.frame;
    return this.#preview.fixed[target]?.[(y - top) * width + x - left] ?? "?";
  }

  #listTargets() {
    const regions = Object.keys(this.#preview?.regions ?? {}), isNew = regions.includes(this.#wantedRegion);
    const chosen = isNew ? this.#wantedRegion : this.#targets.value;
    /** @type {[string, string][]} */
    const named = regions.map(name => [name, name]);
    fill(this.#targets, [["", `generation ${this.#time}`], ...named, [NEW_REGION, "a new region…"]]);
    this.#targets.value = regions.includes(chosen) ? chosen : "";
    if (isNew) this.#wantedRegion = "";
  }

  async #chooseTarget() {
    if (this.#targets.value === NEW_REGION) {
      this.#targets.value = "";
      const called = (await ask("What is the region to be called?", "Add it", "line", "zone"))?.trim();
      if (called) await this.#edit("region", {called: this.#wantedRegion = called});
    }
    this.draw();
  }

  /**
   * @param {Cell} cell
   * @param {boolean} rubsOut
   */
  #begin(cell, rubsOut) {
    if (this.#isStale) return notify(this.#advice(), true);
    if (!this.#holds(cell)) return;
    if (this.#palette.picked && !rubsOut) return this.#edit("stamp", {time: this.#time, ...this.#palette.picked, place: cell});
    const brush = /** @type {HTMLInputElement} */ (document.querySelector("[name=brush]:checked")).value;
    const state = rubsOut || (brush !== "?" && this.#stateAt(cell) === brush) ? ERASE : brush;
    this.#pending.push(this.#stroke = {target: this.#target, state, cells: []});
    this.#moveTo(this.#cursor = cell);
  }

  /**
   * @param {Stroke} stroke
   * @param {Cell[]} cells
   */
  #ink({target, state}, cells) {
    if (typeof target === "string") this.#view.paint(colour(state === "o" ? "region" : "grid"), cells, .6);
    else this.#view.paint(colour(STATES[state]), cells);
  }

  /** @param {Cell} cell A quick stroke skips cells between two events, so those are filled in. */
  #moveTo(cell) {
    const stroke = this.#stroke, [x, y] = this.#cursor ?? cell, hasMoved = `${cell}` !== `${this.#cursor}`;
    const steps = Math.max(Math.abs(cell[0] - x), Math.abs(cell[1] - y), 1);
    for (let step = 1; stroke && step <= steps; step++) {
      /** @type {Cell} */
      const between = [Math.round(x + (cell[0] - x) * step / steps), Math.round(y + (cell[1] - y) * step / steps)];
      if (!this.#holds(between)) continue;
      stroke.cells.push(between);
      this.#ink(stroke, [between]);
    }
    if (stroke || this.#holds(cell)) this.#cursor = cell;
    if (hasMoved && this.#palette.picked) this.draw();
    find("where", HTMLOutputElement).value = this.#holds(cell) ? `(${cell.join(", ")})` : "";
  }

  endStroke() {
    const stroke = this.#stroke;
    this.#stroke = null;
    if (stroke) this.#edit("paint", {target: stroke.target, cells: stroke.cells, state: stroke.state}, stroke);
    if (this.#cursor && !this.#holds(this.#cursor)) this.#cursor = null;
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const arrow = ARROWS[event.key], paints = event.key === " " || (event.key === "Enter" && !event.ctrlKey && !event.metaKey);
    if (!this.#preview || !(arrow || paints)) return;
    event.preventDefault();
    const [, , across, down] = this.#preview.board, [x, y] = this.#cursor ??= [across >> 1, down >> 1];
    if (arrow) this.#moveTo([x + arrow[0], y + arrow[1]]);
    else {
      this.#begin([x, y], false);
      this.endStroke();
    }
    this.draw();
    this.#scrollTo(this.#cursor);
    const symbol = this.#stateAt(this.#cursor), words = `${STATES[IMPLIED[symbol] ?? symbol]}${IMPLIED[symbol] ? ", implied" : ""}`;
    find("where", HTMLOutputElement).value = `(${this.#cursor.join(", ")}) ${words}`;
  }

  /** @param {Cell} cell Scrolls a zoomed board just enough to show the cell and its neighbours. */
  #scrollTo([x, y]) {
    const stage = this.#stage, outer = stage.getBoundingClientRect(), inner = this.#canvas.getBoundingClientRect();
    const [across, down] = this.#view.centre(x, y), margin = 1.5 * (this.#view.size ?? 0);
    /** @type {(place: number, room: number) => number} */
    const excess = (place, room) => Math.min(place - margin, 0) + Math.max(place + margin - room, 0);
    stage.scrollBy(excess(inner.left - outer.left + across, stage.clientWidth), excess(inner.top - outer.top + down, stage.clientHeight));
  }
}
