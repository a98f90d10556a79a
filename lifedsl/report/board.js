"use strict";

// Draws cells on a canvas, as squares or hexagons. The report's page and the workbench both use it.
class BoardView {
  constructor(canvas) {
    this.canvas = canvas;
    this.pen = canvas.getContext("2d");
  }

  // `frame` is [left, top, width, height], and `room` the most pixels for a side.
  layOut(frame, hexagonal, room, largestCell = 28) {
    [this.left, this.top, this.width, this.height] = frame;
    const across = hexagonal ? this.width + this.height / 2 : this.width;
    const down = hexagonal ? this.height * .866 + .3 : this.height;
    this.hexagonal = hexagonal;
    this.size = Math.max(1, Math.min(largestCell, Math.floor(room / Math.max(across, down))));
    this.gap = this.size > 4 ? 1 : 0;
    this.canvas.width = across * this.size + this.gap;
    this.canvas.height = down * this.size + this.gap;
  }

  // Each layer is a colour and its cells, from back to front.
  draw(grid, ground, layers) {
    if (!this.gap && !this.hexagonal) {  // with no lines between the cells, a large board is one rectangle
      this.pen.fillStyle = ground;
      this.pen.fillRect(0, 0, this.canvas.width, this.canvas.height);
      for (const [colour, cells] of layers) this.paint(colour, cells);
      return;
    }
    const all = [];
    for (let y = 0; y < this.height; y++) for (let x = 0; x < this.width; x++) all.push([this.left + x, this.top + y]);
    this.paint(grid, all, (this.size + this.gap) / (this.size - this.gap));
    for (const [colour, cells] of [[ground, all], ...layers]) this.paint(colour, cells);
  }

  paint(colour, cells, share = 1) {
    this.pen.fillStyle = colour;
    for (const [x, y] of cells) this.fill(x, y, share);
  }

  // With a share below 1, only the middle of the cell.
  fill(x, y, share = 1) {
    const pen = this.pen, [across, down] = this.centre(x, y), side = (this.size - this.gap) * share;
    if (!this.hexagonal) return pen.fillRect(across - side / 2, down - side / 2, side, side);
    pen.beginPath();
    for (let corner = 0; corner < 6; corner++) {
      const angle = corner * Math.PI / 3;
      pen.lineTo(across + .577 * side * Math.sin(angle), down + .577 * side * Math.cos(angle));
    }
    pen.fill();
  }

  centre(x, y) {
    const column = x - this.left, row = y - this.top, size = this.size;
    if (this.hexagonal) return [(column + (this.height - row) / 2) * size, (row * .866 + .577) * size];
    return [(column + .5) * size + this.gap / 2, (row + .5) * size + this.gap / 2];
  }

  // The cell under a pointer event. It may lie outside the frame.
  cellAt(event) {
    const box = this.canvas.getBoundingClientRect(), scale = this.canvas.width / box.width / this.size;
    const across = (event.clientX - box.left) * scale, down = (event.clientY - box.top) * scale;
    if (!this.hexagonal) return [this.left + Math.floor(across), this.top + Math.floor(down)];
    const row = Math.round((down - .577) / .866);
    return [this.left + Math.round(across - (this.height - row) / 2), this.top + row];
  }
}
