// The township on a canvas, which draws thousands of marks faster than elements would.

import { byId, element, isLate, say, setup, t } from "./common.js";
import { Ground } from "./ground.js";
import { drawCase, drawDoubt, drawRescue, drawShelter, setFont, URGENCIES } from "./marks.js";

const TINTS = ["#1a2c45", "#1d334d", "#172a40", "#20304c", "#1a3148"];
const MOST_BADGES = 120; // in view; more become dots
const MOST_ZOOM = 60;
const OFFSETS = [0, 0.65, -0.65, 1.3, -1.3, 1.95, -1.95]; // in rem
const STEPS_ASIDE = OFFSETS.flatMap((x) => OFFSETS.map((y) => [x, y])).sort((a, b) => Math.hypot(...a) - Math.hypot(...b));

const rem = () => parseFloat(getComputedStyle(document.documentElement).fontSize);
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const overlap = (a, b) => Math.abs(a.at[0] - b.at[0]) < (a.width + b.width) / 2 && Math.abs(a.at[1] - b.at[1]) < (a.height + b.height) / 2;

export class TownMap {
  #canvas = byId("map");
  #pen = this.#canvas.getContext("2d");
  #cases = [];
  #shelters = [];
  #village = "";
  #targets = []; // what a click can hit, topmost last
  #view = null; // none: it fits the chosen village, or the township
  #frame = 0;
  #ground = new Ground(() => this.#redraw());

  constructor(onChoose) {
    new ResizeObserver(() => this.#redraw()).observe(this.#canvas);
    byId("zoom-in").onclick = () => this.#zoom(1.6);
    byId("zoom-out").onclick = () => this.#zoom(1 / 1.6);
    byId("zoom-fit").onclick = () => this.#look(null);
    this.#canvas.onwheel = (event) => {
      event.preventDefault();
      this.#zoom(event.deltaY < 0 ? 1.25 : 0.8, [event.offsetX, event.offsetY]);
    };
    this.#canvas.onpointerdown = (event) => this.#drag(event, onChoose);
  }

  show(cases, shelters, village) {
    if (village !== this.#village) this.#view = null;
    [this.#cases, this.#village] = [cases, village];
    this.#shelters = shelters.filter((shelter) => shelter.at && shelter.state !== "ordered");
    const missing = cases.filter((item) => !item.at || item.outside);
    const rescues = missing.filter((item) => item.rescue).length;
    const ofWhich = rescues ? t("off_map_rescues", { count: rescues }) : "";
    say(byId("off-map"), missing.length && t("off_map", { count: missing.length }) + ofWhich);
    byId("off-map").classList.toggle("alarm", rescues > 0);
    showLegend(cases);
    this.#redraw();
  }

  showPlates(edition) {
    byId("plates-credit").hidden = !edition;
    this.#ground.follow(edition);
  }

  get #size() {
    return [this.#canvas.clientWidth, this.#canvas.clientHeight];
  }

  /** A view is its centre, and pixels to a degree of longitude and of latitude. */
  #fitting(name) {
    const points = setup.outline.villages.filter((village) => village.name === name).flatMap(({ rings }) => rings.flat());
    const edges = (pick) => [0, 1].map((axis) => pick(...points.map((point) => point[axis])));
    const [west, south, east, north] = points.length ? [...edges(Math.min), ...edges(Math.max)] : setup.outline.bounds;
    const squeeze = Math.cos((south * Math.PI) / 180);
    const scale = 0.92 * Math.min(this.#size[0] / ((east - west) * squeeze), this.#size[1] / (north - south));
    return { centre: [(west + east) / 2, (south + north) / 2], scale: [scale * squeeze, -scale] };
  }

  #look(view) {
    this.#view = view;
    this.#canvas.classList.toggle("zoomed", view !== null);
    this.#redraw();
  }

  #zoom(factor, around = this.#size.map((side) => side / 2)) {
    const { centre, scale } = this.#view ?? this.#fitting(this.#village);
    const zoom = (scale[0] * factor) / this.#fitting("").scale[0];
    if (zoom <= 1) return this.#look(this.#village ? this.#fitting("") : null);
    if (zoom > MOST_ZOOM && factor > 1) return;
    const shift = (axis) => ((around[axis] - this.#size[axis] / 2) / scale[axis]) * (1 - 1 / factor);
    this.#look({ centre: centre.map((degrees, axis) => degrees + shift(axis)), scale: scale.map((n) => n * factor) });
  }

  #drag(down, onChoose) {
    const [canvas, start] = [this.#canvas, [down.offsetX, down.offsetY]];
    const { centre, scale } = this.#view ?? this.#fitting(this.#village);
    let moved = false;
    canvas.setPointerCapture(down.pointerId);
    canvas.onpointermove = ({ offsetX, offsetY }) => {
      const at = [offsetX, offsetY];
      moved ||= distance(start, at) > 8;
      if (!moved || !this.#view) return;
      this.#look({ centre: centre.map((degrees, axis) => degrees - (at[axis] - start[axis]) / scale[axis]), scale });
    };
    canvas.onlostpointercapture = () => (canvas.onpointermove = null);
    canvas.onpointerup = () => {
      const hit = !moved && this.#targets.findLast(({ at, radius }) => distance(at, start) <= radius + 4);
      if (hit) setTimeout(onChoose, 0, hit.item);
    };
  }

  #redraw() {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.#draw());
  }

  #draw() {
    const [pen, [width, height]] = [this.#pen, this.#size];
    const unit = Math.min(rem(), width / 32); // smaller marks on a phone
    const { centre, scale } = this.#view ?? this.#fitting(this.#village);
    const xy = ([x, y]) => [width / 2 + (x - centre[0]) * scale[0], height / 2 + (y - centre[1]) * scale[1]];
    const inView = ({ at: [x, y] }) => x > -unit && y > -unit && x < width + unit && y < height + unit;
    Object.assign(this.#canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.lineJoin = "round";

    const marks = this.#cases.filter((item) => item.at).map((item) => ({ item, at: xy(item.at) })).filter(inView);
    const routine = marks.filter(({ item }) => !item.rescue);
    const radius = unit * (routine.length > 5 * MOST_BADGES ? 0.2 : routine.length > MOST_BADGES ? 0.32 : 0.72);
    const rescues = grouped(marks.filter(({ item }) => item.rescue), 1.6 * unit);
    const shelters = this.#shelters.map((item) => ({ item, at: xy(item.at), radius: 0.85 * unit }));
    this.#targets = [...routine.map((mark) => ({ ...mark, radius })), ...rescues];

    this.#drawLand(xy);
    this.#ground.draw(pen, { centre, scale }, this.#size, xy);
    for (const { item, at, radius } of this.#targets) if (item.approximate) drawDoubt(pen, at, 1.3 * radius + unit / 3);
    const drawCases = () => routine.forEach(({ item, at }) => drawCase(pen, at, radius, item.category, isLate(item)));
    if (routine.length > MOST_BADGES) drawCases(); // dots lie under the names, and badges over them
    this.#drawNames(xy, unit, [...(routine.length > MOST_BADGES ? rescues : this.#targets), ...shelters]);
    if (routine.length <= MOST_BADGES) drawCases();
    for (const { item, at, radius } of shelters) drawShelter(pen, at, radius, item.crowding === "full");
    // A group has the colour of its first, which is its worst, and the worst are drawn on top.
    for (const { at, radius, count, item } of [...rescues].reverse()) drawRescue(pen, at, radius, count, item.urgency);
  }

  #drawLand(xy) {
    const pen = this.#pen;
    for (const { name, tint, rings } of setup.outline.villages) {
      pen.beginPath();
      for (const ring of rings) {
        pen.moveTo(...xy(ring[0]));
        for (const point of ring) pen.lineTo(...xy(point));
      }
      const fillStyle = name === this.#village ? "#28507c" : TINTS[tint];
      Object.assign(pen, { fillStyle, strokeStyle: "#53749d", lineWidth: 1.2 });
      pen.fill("evenodd");
      pen.stroke();
    }
  }

  /** A name steps aside for marks. One with no room waits for the map to be zoomed. */
  #drawNames(xy, unit, marks) {
    const [pen, names] = [this.#pen, []];
    const obstacles = marks.map(({ at, radius }) => ({ at, width: 2 * radius, height: 2 * radius }));
    setFont(pen, unit);
    Object.assign(pen, { fillStyle: "#d3e0f2", strokeStyle: "#0b1422", lineWidth: unit / 4 });
    for (const { name, centre, size } of setup.outline.villages) {
      const [[x, y], { width }] = [xy(centre), pen.measureText(name)];
      const reach = Math.max(2, (y - xy([centre[0], centre[1] + size])[1]) / unit / 2); // stay by the village
      const places = STEPS_ASIDE
        .filter((step) => Math.hypot(...step) <= reach)
        .map(([dx, dy]) => ({ at: [x + dx * unit, y + dy * unit], width: width + 4, height: 1.1 * unit }))
        .filter((box) => !names.some((other) => overlap(box, other)));
      const place = places.find((box) => !obstacles.some((other) => overlap(box, other)));
      if (!place) continue;
      names.push(place);
      pen.strokeText(name, ...place.at);
      pen.fillText(name, ...place.at);
    }
  }
}

/** Rescues that would hide each other become one mark with their number. */
function grouped(marks, radius) {
  const groups = [];
  for (const mark of marks) {
    const near = groups.find(({ at }) => distance(at, mark.at) < 1.3 * radius);
    if (near) near.count += 1;
    else groups.push({ ...mark, radius: radius * URGENCIES[mark.item.urgency].size, count: 1 });
  }
  return groups;
}

function showLegend(cases) {
  const key = (words, draw) => {
    const canvas = Object.assign(element("canvas", ""), { width: 64, height: 64 });
    draw(canvas.getContext("2d"), [32, 32]);
    return element("li", "", canvas, words);
  };
  const kinds = setup.categories.filter((kind) => cases.some((item) => item.category === kind && !item.rescue));
  byId("legend").replaceChildren(
    ...Object.keys(URGENCIES).map((urgency) => key(t(`urgency.${urgency}`), (pen, at) => drawRescue(pen, at, 30, 1, urgency))),
    ...kinds.map((kind) => key(t(`category.${kind}`), (pen, at) => drawCase(pen, at, 26, kind, false))),
    key(t("late"), (pen, at) => drawCase(pen, at, 19, null, true)),
    ...(cases.some((item) => item.approximate) ? [key(t("approximate"), (pen, at) => drawDoubt(pen, at, 28))] : []),
    key(t("shelters"), (pen, at) => drawShelter(pen, at, 23, false)),
  );
}
