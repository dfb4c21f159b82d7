// The marks on the map and in its legend. They match those of the picture that /status sends.

import { t } from "./common.js";

const COLOURS = { tree: "#2f9e55", flood: "#2f86eb", signboard: "#b05fdc" };
const HOUSE = [[0, -1.15], [1.2, -0.1], [0.9, -0.1], [0.9, 0.95], [-0.9, 0.95], [-0.9, -0.1], [-1.2, -0.1]];
const DIAMOND = [[0, -1.3], [1.3, 0], [0, 1.3], [-1.3, 0]];
const BURST = Array.from({ length: 20 }, (_, n) => {
  const [angle, reach] = [(n * Math.PI) / 10, n % 2 ? 0.74 : 1];
  return [reach * Math.sin(angle), reach * Math.cos(angle)];
});
const FONT = getComputedStyle(document.documentElement).fontFamily;

export const colourOf = (category) => COLOURS[category] ?? "#a07a62";

export function setFont(pen, size) {
  Object.assign(pen, { font: `700 ${size}px ${FONT}`, textAlign: "center", textBaseline: "middle" });
}

function paint(pen, [x, y], radius, { corners, fill, rim, rimWidth = radius / 8 }) {
  pen.beginPath();
  if (corners) for (const [dx, dy] of corners) pen.lineTo(x + dx * radius, y + dy * radius);
  else pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.closePath();
  Object.assign(pen, { fillStyle: fill, strokeStyle: rim, lineWidth: Math.max(1, rimWidth) });
  pen.fill();
  pen.stroke();
}

function write(pen, [x, y], size, words) {
  setFont(pen, size);
  pen.fillStyle = "white";
  pen.fillText(words, x, y + size * 0.04);
}

export function drawCase(pen, at, radius, category, late) {
  const shape = late ? { corners: DIAMOND, rim: "#ffc233", rimWidth: radius / 4 } : { rim: "#0b1422" };
  paint(pen, at, radius, { ...shape, fill: category ? colourOf(category) : "transparent" });
  if (radius >= 8 && category) write(pen, at, radius * 1.15, t(`map.glyph.${category}`));
}

/** A dashed ring round a mark whose position is only approximate. */
export function drawDoubt(pen, at, radius) {
  pen.setLineDash([radius / 2.6, radius / 3.6]);
  paint(pen, at, radius, { fill: "#ffffff1f", rim: "#edf3fb", rimWidth: radius / 12 });
  pen.setLineDash([]);
}

// As in the chat: 🔴, 🟠 and 🟢. The sizes are for eyes that miss the colours.
export const URGENCIES = {
  1: { colour: "#e5101d", size: 1.25 },
  2: { colour: "#e06c00", size: 1 },
  3: { colour: "#3f7d20", size: 0.8 },
};

export function drawRescue(pen, at, radius, count, urgency) {
  paint(pen, at, radius, { corners: BURST, fill: URGENCIES[urgency].colour, rim: "white", rimWidth: radius / 11 });
  if (count === 1) return write(pen, at, radius * 0.6, "SOS");
  write(pen, [at[0], at[1] - radius * 0.36], radius * 0.4, "SOS");
  write(pen, [at[0], at[1] + radius * 0.22], radius * 0.72, count);
}

export function drawShelter(pen, at, radius, full) {
  paint(pen, at, radius, { corners: HOUSE, fill: "#0a9384", rim: "white" });
  write(pen, [at[0], at[1] + radius * 0.15], radius * 1.05, t(full ? "map.glyph.full" : "map.glyph.shelter"));
}
