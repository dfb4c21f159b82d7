// Puts the board together, and keeps it in step with the server.

import { CaseList } from "./cases.js";
import { byId, isLate, now, say, setup, t, tickAges, timeAs } from "./common.js";
import { follow, loadSetup } from "./connection.js";
import { TownMap } from "./map.js";
import { showPanels } from "./panels.js";

history.replaceState(null, "", location.pathname); // someone already signed in may follow a new link
addEventListener("hashchange", () => history.replaceState(null, "", location.pathname));
await loadSetup();

const FILTERS = {
  village: { fits: (item, name) => item.village === name, values: setup.outline.villages.map(({ name }) => name) },
  category: { fits: (item, kind) => item.category === kind, values: setup.categories, label: (kind) => t(`category.${kind}`) },
  unit: { fits: (item, unit) => item.units.includes(unit), values: setup.units },
};
const CHOICES = [...Object.keys(FILTERS), "order"];

const cases = new Map();
const list = new CaseList();
const map = new TownMap((item) => list.open(item));
let panels = null;
let lateCount = 0;
let found = null; // while there are words in the search box: { ids, ended }

const count = (items, test) => items.filter(test).length;

function take({ head, cases: changed, panels: fresh }) {
  if (changed.some((item) => item.rescue && !cases.get(item.id)?.rescue)) list.rewind();
  for (const id of head.gone) cases.delete(id);
  for (const item of changed) cases.set(item.id, item);
  if (fresh) {
    panels = fresh;
    showPanels(panels);
  }
  if (fresh) map.showPlates(fresh.plates);
  if (fresh || changed.length || head.gone.length) show();
  if (found && (changed.length || head.gone.length)) search().catch(console.warn);
  tick();
}

function show() {
  const [all, inDrill] = [[...cases.values()], Boolean(panels.event?.drill)];
  const chosen = Object.entries(FILTERS).map(([id, { fits }]) => [fits, byId(id).value]).filter(([, value]) => value);
  const direction = byId("order").value === "newest" ? -1 : 1;
  const pool = found ? [...all.filter(({ id }) => found.ids.includes(id)), ...found.ended.filter(({ id }) => !cases.has(id))] : all;
  const narrowed = chosen.length > 0 || found !== null;
  const shown = pool.filter((item) => chosen.every(([fits, value]) => fits(item, value)));
  shown.sort((a, b) => b.rescue - a.rescue || a.drill - b.drill || a.urgency - b.urgency || direction * (a.reportedAt - b.reportedAt || a.id - b.id));
  const hiddenRescues = count(all, (item) => item.rescue && !shown.includes(item));

  say(byId("case-count"), narrowed ? t("some_of", { shown: shown.length, count: all.length }) : `${all.length}`);
  say(byId("hidden-rescues"), hiddenRescues && t("hidden_rescues", { count: hiddenRescues }));
  say(byId("no-cases"), !shown.length && t(all.length ? "no_match" : "no_cases"));
  byId("clear").hidden = !narrowed;
  list.show(shown, inDrill);
  map.show(shown, panels.shelters, byId("village").value);
  showTotals(all, inDrill);
  lateCount = count(all, isLate);
}

async function search() {
  const words = byId("search").value.trim();
  const answer = words ? await fetch("search", { method: "POST", body: words }) : null;
  const result = answer?.ok ? await answer.json() : null;
  if (words !== byId("search").value.trim()) return; // they have typed on
  found = result;
  show();
}

let typing = 0;
byId("search").oninput = () => {
  clearTimeout(typing);
  typing = setTimeout(search, 300);
};

/** A drill's figures and the real ones are never added together. */
function showTotals(all, inDrill) {
  const ours = all.filter((item) => item.drill === inDrill);
  const real = inDrill && all.length - ours.length;
  say(byId("real"), real && t("real_in_drill", { count: real }));
  const totals = {
    rescues: count(ours, (item) => item.rescue),
    late: count(ours, isLate),
    finished: panels.finished,
    sheltered: panels.shelters.filter(({ drill }) => drill === inDrill).reduce((sum, { people }) => sum + people, 0),
  };
  for (const tile of document.querySelectorAll("[data-total]")) {
    const key = tile.dataset.total;
    const figure = totals[key] ?? count(ours, ({ status }) => status === key);
    tile.querySelector("dd").textContent = figure;
    tile.classList.toggle("some", figure > 0);
  }
}

function tick() {
  if (!panels) return;
  say(byId("date"), timeAs("date", now()));
  say(byId("clock"), timeAs("clock", now()));
  tickAges();
  if (count([...cases.values()], isLate) !== lateCount) show();
}

/** The choices outlive a reload, which follows each restart of the bot. */
function choose() {
  for (const id of CHOICES) sessionStorage.setItem(id, byId(id).value);
  list.rewind();
  if (panels) show();
}

function clearFilters() {
  for (const id of Object.keys(FILTERS)) byId(id).value = "";
  [byId("search").value, found] = ["", null];
  choose();
}

for (const [id, { values, label = String }] of Object.entries(FILTERS)) {
  byId(id).append(...[...new Set(values)].map((value) => new Option(label(value), value)));
}
for (const id of CHOICES) {
  const select = byId(id);
  select.selectedIndex = Math.max(0, [...select.options].findIndex(({ value }) => value === sessionStorage.getItem(id)));
  select.onchange = choose;
}
byId("clear").onclick = byId("hidden-rescues").onclick = clearFilters;
byId("leave").onclick = () => fetch("leave", { method: "POST" }).then(() => location.reload(), console.warn);
setInterval(tick, 500);
follow(take);
