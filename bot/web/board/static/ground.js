// What shows the streets under the marks: the door plates, and the national street tiles if they are turned on.

import { setup } from "./common.js";

const TILE = 256; // pixels
const DEEPEST_ZOOM = 19;
const MOST_KEPT = 400; // tiles

const column = (longitude, zoom) => Math.floor(((longitude + 180) / 360) * 2 ** zoom);
const row = (latitude, zoom) => Math.floor(((1 - Math.asinh(Math.tan((latitude * Math.PI) / 180)) / Math.PI) / 2) * 2 ** zoom);
const corner = (x, y, zoom) => [(x / 2 ** zoom) * 360 - 180, (Math.atan(Math.sinh(Math.PI * (1 - (2 * y) / 2 ** zoom))) * 180) / Math.PI];

export class Ground {
  #plates = [];
  #edition = null;
  #tiles = new Map(); // images by address, oldest first
  #onChange;

  constructor(onChange) {
    this.#onChange = onChange;
    addEventListener("online", () => this.#tiles.clear()); // so that those which failed are asked for again
  }

  /** Fetches the plates only after an import, since there can be tens of thousands. */
  async follow(edition) {
    if (edition === this.#edition) return;
    this.#edition = edition;
    try {
      this.#plates = await (await fetch("plates")).json();
      this.#onChange();
    } catch {
      this.#edition = undefined; // try again with the next change
    }
  }

  /** `view` is the map's centre and scale, and `xy` turns a position into pixels. */
  draw(pen, view, size, xy) {
    pen.save();
    if (setup.tiles) this.#drawTiles(pen, view, size, xy);
    pen.restore();
    const side = Math.min(5, Math.max(1.3, -view.scale[1] / 12000)); // about 9 m
    pen.fillStyle = "#6f8fb8";
    pen.globalAlpha = 0.55;
    for (const plate of this.#plates) {
      const [x, y] = xy(plate);
      if (x > 0 && y > 0 && x < size[0] && y < size[1]) pen.fillRect(x - side / 2, y - side / 2, side, side);
    }
    pen.globalAlpha = 1;
  }

  /** Only those in view: the service forbids fetching ahead. Without internet, none appears and all else does. */
  #drawTiles(pen, { centre, scale }, size, xy) {
    const zoom = Math.min(DEEPEST_ZOOM, Math.round(Math.log2((scale[0] * 360) / TILE)));
    if (!(zoom > 0)) return;
    const edge = (axis, side) => centre[axis] + (side * size[axis]) / 2 / scale[axis];
    Object.assign(pen, { globalAlpha: 0.5, filter: "invert(1) hue-rotate(180deg)" }); // dark, like the board
    for (let x = column(edge(0, -1), zoom); x <= column(edge(0, 1), zoom); x++) {
      for (let y = row(edge(1, -1), zoom); y <= row(edge(1, 1), zoom); y++) {
        const image = this.#tile(`${setup.tiles}/${zoom}/${y}/${x}`);
        const [[left, top], [right, bottom]] = [corner(x, y, zoom), corner(x + 1, y + 1, zoom)].map((at) => xy(at).map(Math.round));
        if (image.complete && image.naturalWidth) pen.drawImage(image, left, top, right - left, bottom - top);
      }
    }
  }

  #tile(src) {
    if (!this.#tiles.has(src)) {
      if (this.#tiles.size >= MOST_KEPT) this.#tiles.delete(this.#tiles.keys().next().value);
      this.#tiles.set(src, Object.assign(new Image(), { onload: this.#onChange, src }));
    }
    return this.#tiles.get(src);
  }
}
