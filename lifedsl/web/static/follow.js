// @ts-check
// The part of the plane in which a generation of a long history is shown.

/** @import {Cell, Frame} from "./dom.js" */

const STRETCH = 16;  // generations that share a view, so that it does not shake
const MARGIN = 2, LEAST_SIDE = 24;

/**
 * A square round the pattern as it is at about this time.
 * @param {[string, Cell[], unknown][]} pictures
 * @param {number} time
 * @returns {Frame}
 */
export function followed(pictures, time) {
  const first = time - time % STRETCH;
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [, live] of pictures.slice(first, first + STRETCH)) {
    for (const [x, y] of live) [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), Math.max(bottom, y)];
  }
  if (left > right) return [0, 0, LEAST_SIDE, LEAST_SIDE];
  const side = Math.max(LEAST_SIDE, Math.max(right - left, bottom - top) + 1 + 2 * MARGIN);
  return [(left + right + 1 - side) >> 1, (top + bottom + 1 - side) >> 1, side, side];
}
