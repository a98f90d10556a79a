// @ts-check
// The page's elements, with their types.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function find(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${kind.name} called ${id}`);
  return found;
}

/** @param {string} id */
export const button = id => find(id, HTMLButtonElement);

/**
 * @param {HTMLSelectElement} menu
 * @param {[string, string][]} options Each is a value and its label.
 */
export function fill(menu, options) {
  menu.replaceChildren(...options.map(([value, label]) => new Option(label, value)));
}

/** @typedef {[number, number]} Cell */
/** @typedef {[number, number, number, number]} Frame Left, top, width and height. */
/** @typedef {{request: (name: string, details?: object) => Promise<any>}} Server */
/** @typedef {EventTarget & {text: string, edit: (text: string) => void, open: (text: string) => void, markConflict: (lines: number[]) => void}} Editor */
