// The township with its door plates, open cases and teams. It needs no tiles, and a click places a case.

import { place } from "./acts.js";
import { $, ask, emit, isOpen, isRescue, on, state, t } from "./common.js";

const canvas = $("canvas");
const TINTS = ["#eef3e6", "#f6f0e2", "#e8f0f4", "#f3eaee", "#ecebf5"];
const COLOURS = ["#c4161c", "#d9730d", "#1d7f4e"];
let [ground, centre, scale, placing, drag] = [null, null, 0, null, null]; // scale: pixels a degree of latitude

const squeeze = () => Math.cos((centre[1] * Math.PI) / 180);
const xy = ([x, y]) => [canvas.clientWidth / 2 + (x - centre[0]) * scale * squeeze(), canvas.clientHeight / 2 - (y - centre[1]) * scale];
const position = (x, y) => [centre[0] + (x - canvas.clientWidth / 2) / scale / squeeze(), centre[1] - (y - canvas.clientHeight / 2) / scale];
const marked = () => [...state.cases.values()].filter((row) => row.at && isOpen(row)).sort((a, b) => a.life_at_risk - b.life_at_risk || b.urgency - a.urgency);

function draw() {
  if (state.view !== "map" || !ground || !canvas.clientWidth) return;
  const [west, south, east, north] = ground.outline.bounds;
  centre ??= [(west + east) / 2, (south + north) / 2];
  scale ||= 0.92 * Math.min(canvas.clientWidth / (east - west) / squeeze(), canvas.clientHeight / (north - south));
  $("#map-hint").textContent = placing ? t("click_to_place", { number: state.cases.get(placing)?.number }) : t("map_how");
  $("#map").classList.toggle("placing", Boolean(placing));
  [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio];
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, { font: `13px ${getComputedStyle(canvas).fontFamily}`, textAlign: "center", strokeStyle: "#a9b4c2" });
  const fill = (colour) => Object.assign(pen, { fillStyle: colour });
  for (const village of ground.outline.villages) {
    pen.beginPath();
    for (const ring of village.rings) for (const [n, at] of ring.entries()) pen[n ? "lineTo" : "moveTo"](...xy(at));
    fill(TINTS[village.tint]).fill("evenodd");
    pen.stroke();
  }
  fill("#9aa7b8");
  for (const plate of ground.plates) pen.fillRect(...xy(plate), 2, 2);
  for (const village of ground.outline.villages) fill("#566275").fillText(village.name, ...xy(village.centre));
  for (const row of marked()) {
    pen.beginPath();
    pen.arc(...xy(row.at), row.id === state.open ? 11 : isRescue(row) ? 7 : 5, 0, 7);
    Object.assign(fill(isRescue(row) ? COLOURS[row.urgency - 1] : "#3568a8"), { strokeStyle: row.id === state.open ? "#16233a" : "#fff", lineWidth: 2 }).fill();
    pen.stroke();
  }
  for (const team of state.live.teams.filter((each) => each.at)) fill("#16233a").fillText(`▲ ${team.name}`, ...xy(team.at));
}

function click(x, y) {
  const distance = (row) => Math.hypot(xy(row.at)[0] - x, xy(row.at)[1] - y);
  const nearest = marked().filter((row) => distance(row) < 14).sort((a, b) => distance(a) - distance(b))[0];
  if (placing) place([state.cases.get(placing)], position(x, y));
  else if (nearest) emit("open", nearest.id);
}

export function startMap() {
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    drag = scale && { x: event.offsetX, y: event.offsetY, from: centre, moved: false };
  };
  canvas.onpointermove = (event) => {
    if (!drag) return;
    const [dx, dy] = [event.offsetX - drag.x, event.offsetY - drag.y];
    drag.moved ||= Math.hypot(dx, dy) > 4;
    if (drag.moved) centre = [drag.from[0] - dx / scale / squeeze(), drag.from[1] + dy / scale];
    draw();
  };
  canvas.onpointerup = (event) => {
    if (drag && !drag.moved) click(event.offsetX, event.offsetY);
    drag = null;
  };
  canvas.onwheel = (event) => {
    event.preventDefault();
    if (!scale) return;
    const before = position(event.offsetX, event.offsetY);
    scale = Math.max(200, Math.min(600000, scale * (event.deltaY < 0 ? 1.3 : 1 / 1.3)));
    const after = position(event.offsetX, event.offsetY);
    centre = centre.map((each, n) => each + before[n] - after[n]);
    draw();
  };
  new ResizeObserver(draw).observe(canvas);
  on("place", (row) => {
    emit("view", "map");
    placing = row.id;
    draw();
  });
  const stopPlacing = () => {
    placing = null;
    draw();
  };
  for (const name of ["acted", "opened"]) on(name, stopPlacing);
  on("changed", draw);
  on("viewed", async () => {
    placing = null;
    if (state.view === "map") ground ??= await ask("ground").catch(() => null);
    draw();
  });
}
