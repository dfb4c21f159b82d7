// The township's outline: a large one to drop a pin on, and a small one in the chat.

import { ask, byId, shape } from "./dom.js";
import { setup, t } from "./server.js";

const [west, south, east, north] = setup.outline.bounds;
const squeeze = Math.cos((north * Math.PI) / 180); // a degree of longitude is the shorter
const scale = 1000 / Math.max((east - west) * squeeze, north - south);
const project = ([longitude, latitude]) => [(longitude - west) * squeeze * scale, (north - latitude) * scale];
const unproject = ([x, y]) => [west + x / scale / squeeze, north - y / scale];
const [width, height] = project([east, south]);
const MOST_ZOOM = 32;

const villages = setup.outline.villages.map((village) => {
  const path = village.rings.map((ring) => `M${ring.map(project).join("L")}Z`).join("");
  return { ...village, path, region: new Path2D(path), at: project(village.centre) };
});
const surveyor = document.createElement("canvas").getContext("2d");
const villageAt = (point) => villages.find(({ region }) => surveyor.isPointInPath(region, ...point, "evenodd"));
const placeName = (point) => villageAt(point)?.name ?? t("map_outside");

const land = ({ path, tint }) => shape("path", { d: path, class: `village tint-${tint}` });

function marker([x, y], size) {
  return shape(
    "g",
    { class: "marker", transform: `translate(${x} ${y}) scale(${size / 30})` },
    shape("path", { d: "M0 0C-4-8-10-12-10-20a10 10 0 0 1 20 0C10-12 4-8 0 0z" }),
    shape("circle", { cy: -20, r: 4 }),
  );
}

export function thumbnail(pin) {
  const [x, y] = project([pin.longitude, pin.latitude]);
  const view = { viewBox: `${x - 300} ${y - 170} 600 300`, class: "map" };
  return { picture: shape("svg", view, ...villages.map(land), marker([x, y], 80)), name: placeName([x, y]) };
}

const map = byId("map");
const overlay = shape("g");
let zoom, centre, chosen;

function draw() {
  const [across, down] = [(width * 1.1) / zoom, (height * 1.1) / zoom];
  map.setAttribute("viewBox", `${centre[0] - across / 2} ${centre[1] - down / 2} ${across} ${down}`);
  const pixel = 1 / map.getScreenCTM().a;
  const labels = villages.map(({ name, size, at: [x, y] }) => {
    const fitting = Math.min(16 * pixel, (size * scale) / 3.4);
    return fitting >= 8 * pixel ? shape("text", { x, y, "font-size": fitting }, name) : "";
  });
  overlay.replaceChildren(...labels, chosen ? marker(chosen, 40 * pixel) : "");
  byId("map-place").value = chosen ? `📍 ${placeName(chosen)}` : t("map_ask");
  byId("map-send").disabled = !chosen;
}

function choose(point) {
  chosen = point;
  draw();
}

function zoomBy(factor) {
  zoom = Math.min(MOST_ZOOM, Math.max(1, zoom * factor));
  centre = zoom === 1 ? [width / 2, height / 2] : (chosen ?? centre);
  draw();
}

function pointOf(event) {
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
  return [x, y];
}

/** A press that stays put drops the pin; one that moves drags the map. */
map.onpointerdown = (down) => {
  const held = pointOf(down);
  let dragged = false;
  map.setPointerCapture(down.pointerId);
  map.onpointermove = (move) => {
    dragged ||= Math.hypot(move.clientX - down.clientX, move.clientY - down.clientY) > 8;
    if (!dragged) return;
    const now = pointOf(move);
    centre = centre.map((value, axis) => value + held[axis] - now[axis]);
    draw();
  };
  map.onpointerup = map.onpointercancel = () => {
    map.onpointermove = map.onpointerup = map.onpointercancel = null;
    if (!dragged) choose(held);
  };
};

for (const village of villages) {
  const ground = land(village);
  Object.assign(ground, { tabIndex: 0, role: "button", ariaLabel: village.name });
  ground.onkeydown = (event) => {
    if (event.key === "Enter") choose(village.at);
  };
  map.append(ground);
}
map.append(overlay);
map.classList.add("map");
byId("zoom-in").onclick = () => zoomBy(2);
byId("zoom-out").onclick = () => zoomBy(1 / 2);

/** Resolves to the chosen place, or to null. */
export async function pickPlace() {
  const answer = ask(byId("map-dialog"));
  [zoom, centre] = [1, [width / 2, height / 2]];
  choose(null);
  if (!(await answer)) return null;
  const [longitude, latitude] = unproject(chosen).map((degrees) => Number(degrees.toFixed(6)));
  return { latitude, longitude };
}
