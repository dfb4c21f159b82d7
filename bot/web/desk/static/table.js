// The table of cases. While the pointer is over it, rows change in place and none of them moves.

import { ACTS, RANKINGS, act, correct, offered, run } from "./acts.js";
import { $, ask, button, callerOf, el, emit, isOpen, isRescue, isWaiting, now, on, placeOf, redraw, since, state, t } from "./common.js";

const PAGE = 100; // rows drawn at first, and again at each scroll to the end
const [body, scroller] = [$("tbody"), $("#scroller")];
const chosen = new Set();
const drawn = new Map(); // elements, by a case's id or a group's name
let [order, limit, sort, found, isHeld, lastTicked] = [[], PAGE, { name: "urgency", way: 1 }, null, false, null];

const isLate = (row) => isOpen(row) && row.lateAt && row.lateAt <= now();
const FILTERS = {
  all: (row) => found || isOpen(row) || row.status === "done",
  waiting: isWaiting,
  rescues: isRescue,
  pending: (row) => row.toApprove,
  late: isLate,
  done: (row) => row.status === "done",
};
const tier = (row) => (isRescue(row) ? (isWaiting(row) ? 0 : 3) + row.urgency : isOpen(row) ? 7 : 8);
const worstFirst = (a, b) => tier(a) - tier(b) || a.reportedAt - b.reportedAt || a.id - b.id;
const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
const compare = (a, b) => (typeof a === "number" ? a - b : !a - !b || collator.compare(a, b));

const inPlace = (label, onclick, className = "") => Object.assign(button(label, onclick, className), { tabIndex: -1 });
const fact = (row, name, label) => inPlace(label || "–", (event) => correct([row], event.target, name));
const COLUMNS = {
  urgency: {
    key: tier,
    cell: (row) => isRescue(row) && inPlace(t(`urgency.${row.urgency}`), (event) => run("rank", [row], event.target), `pill u${row.urgency}`),
  },
  number: { key: (row) => row.id, cell: (row) => row.number },
  waited: { key: (row) => row.reportedAt, cell: () => "" },
  category: { key: (row) => row.category, cell: (row) => [row.drill && el("span", { className: "tag" }, t("is_drill")), t(`category.${row.category}`)] },
  village: { key: (row) => row.village ?? "", cell: (row) => row.village },
  address: { key: (row) => row.address, cell: (row) => [row.presumed && el("span", { className: "tag" }, t("presumed")), fact(row, "address", placeOf(row))] },
  people: { key: (row) => -(row.remaining ?? 0), cell: (row) => fact(row, "people", row.remaining) },
  words: { key: (row) => row.words, cell: (row) => row.words },
  caller: { key: callerOf, cell: callerOf },
  state: { key: (row) => row.state, cell: (row) => row.state },
  team: { key: (row) => row.team ?? "", cell: (row) => (isOpen(row) ? inPlace(row.team ?? t("do.give"), (event) => run("give", [row], event.target), row.team ? "" : "vacant") : row.team) },
};

const groupOf = (row) => row[$("#group").value] || t("none");

/** Case ids in order, with a group's name before its cases. A group comes where its first case would. */
function wanted() {
  const { key } = COLUMNS[sort.name];
  const rows = [...state.cases.values()].filter((row) => (!found || found.has(row.id)) && FILTERS[$("#filter").value](row));
  rows.sort((a, b) => sort.way * compare(key(a), key(b)) || worstFirst(a, b));
  if (!$("#group").value) return rows.map((row) => row.id);
  const groups = new Map();
  for (const row of rows) (groups.get(groupOf(row)) ?? groups.set(groupOf(row), []).get(groupOf(row))).push(row.id);
  return [...groups].flatMap(([name, ids]) => [name, ...ids]);
}

const isCase = (entry) => typeof entry === "number";
const casesUnder = (name) => order.filter((id) => isCase(id) && state.cases.has(id) && groupOf(state.cases.get(id)) === name);
const tick = (ariaLabel, onclick) => el("input", { type: "checkbox", tabIndex: -1, ariaLabel, onclick });

function choose(ids, isOn) {
  for (const id of ids) chosen[isOn ? "add" : "delete"](id);
  paint();
}

function caseRow(tr, row) {
  if (tr.version !== row.version) {
    if (tr.contains(document.activeElement)) tr.focus({ preventScroll: true });
    const box = tick(row.number, (event) => {
      const ends = [order.indexOf(lastTicked), order.indexOf(row.id)].sort((a, b) => a - b);
      choose(event.shiftKey && ends[0] >= 0 ? order.slice(ends[0], ends[1] + 1).filter(isCase) : [row.id], event.target.checked);
      lastTicked = row.id;
    });
    const cells = Object.entries(COLUMNS).map(([name, { cell }]) => el("td", { className: name }, cell(row)));
    tr.replaceChildren(el("td", { className: "tick" }, box), ...cells);
    for (const cell of cells) cell.title = cell.textContent;
    Object.assign(tr, { version: row.version, caseId: row.id });
  }
  const [waited, text] = [tr.querySelector(".waited"), isOpen(row) ? since(row.reportedAt) : ""];
  if (waited.textContent !== text) waited.textContent = text;
  tr.firstChild.firstChild.checked = chosen.has(row.id);
  const marks = { chosen: chosen.has(row.id), open: state.open === row.id, ended: !isOpen(row), late: isLate(row), critical: isWaiting(row) && row.urgency === 1 };
  tr.className = Object.keys(marks).filter((name) => marks[name]).join(" ");
}

function groupRow(tr, name) {
  const ids = casesUnder(name);
  const isAll = ids.every((id) => chosen.has(id));
  tr.className = "group";
  redraw(tr, [ids, isAll], () => [
    el("td", { className: "tick" }, Object.assign(tick(name, () => choose(ids, !isAll)), { checked: isAll, tabIndex: 0 })),
    el("th", { colSpan: Object.keys(COLUMNS).length, scope: "rowgroup" }, name, el("span", { className: "soft" }, t("n_cases", { n: ids.length }))),
  ]);
}

function paint() {
  const shown = order.slice(0, limit).filter((entry) => !isCase(entry) || state.cases.has(entry));
  const [focused, keep] = [body.contains(document.activeElement) && document.activeElement, new Set(shown)];
  const wasAt = focused ? focused.closest("tr").sectionRowIndex : -1;
  for (const [entry, tr] of drawn) if (!keep.has(entry)) drawn.delete(entry) && tr.remove();
  shown.forEach((entry, n) => {
    const tr = drawn.get(entry) ?? drawn.set(entry, el("tr", { tabIndex: -1 })).get(entry);
    if (isCase(entry)) caseRow(tr, state.cases.get(entry));
    else groupRow(tr, entry);
    if (body.children[n] !== tr) body.insertBefore(tr, body.children[n] ?? null);
  });
  // Where the focused case has left the table, no other takes the next key in its place.
  if (focused && !body.contains(document.activeElement)) (focused.isConnected ? focused : Object.assign(scroller, { wasAt })).focus({ preventScroll: true });
  $("#empty").hidden = shown.length > 0;
  const rows = chosenRows();
  const names = rows.length ? offered(rows, true) : [];
  $("thead input").checked = rows.length > 0 && order.every((id) => !isCase(id) || chosen.has(id));
  redraw($("#bulk"), [rows.length, names], () => rows.length > 0 && [
    el("strong", {}, t("n_chosen", { n: rows.length })),
    names.map((name) => button(t(`do.${name}`), (event) => run(name, chosenRows(), event.target))),
    button(t("unchoose"), () => choose([...chosen], false)),
  ]);
}

/** In the table's order, which is the order of a team's run. Those that a filter hides are never acted on. */
const chosenRows = () => (chosen.size ? order.filter((id) => chosen.has(id) && state.cases.has(id)).map((id) => state.cases.get(id)) : []);

function arrange({ anyway = false } = {}) {
  const next = wanted();
  const had = new Set(order);
  const arrived = next.filter((entry) => isCase(entry) && !had.has(entry));
  if (anyway || !isHeld || !order.length) order = next;
  const newest = order !== next && arrived.length > 0 && state.cases.get(arrived[0]);
  $("#fresh").hidden = order === next || String(order) === String(next);
  $("#fresh").textContent = newest ? t("arrived", { n: arrived.length, what: `${newest.number} ${placeOf(newest)}` }) : t("reorder");
  $("#count").textContent = t("n_cases", { n: next.filter(isCase).length });
  paint();
}

function startAfresh() {
  [limit, scroller.scrollTop] = [PAGE, 0];
  for (const th of $("thead").querySelectorAll("th")) th.ariaSort = th.className !== sort.name ? null : sort.way > 0 ? "ascending" : "descending";
  arrange({ anyway: true });
}

async function search(isTyped) {
  const words = $("#search").value.trim();
  const answer = words ? await ask("search", { words }).catch(() => ({ cases: [] })) : null;
  if (words !== $("#search").value.trim()) return;
  for (const row of answer?.cases ?? []) if (!state.cases.has(row.id)) state.cases.set(row.id, row);
  found = answer && new Set(answer.cases.map((row) => row.id));
  (isTyped ? startAfresh : arrange)();
}

export function focusTable() {
  (drawn.get(state.open) ?? [...body.children].find((tr) => tr.caseId) ?? scroller).focus();
}

function onKey(event) {
  if (event.ctrlKey || event.metaKey) return;
  // Whoever starts typing is taking a call. Acts need Alt, so that a house number never ranks a rescue.
  if (!event.altKey && event.code !== "Space" && (event.key.length === 1 || event.key === "Process")) return $("#words").focus();
  const rows = [...body.children].filter((tr) => tr.caseId);
  const at = rows.indexOf(event.target.closest("tr"));
  const step = { ArrowDown: 1, ArrowUp: -1, PageDown: 15, PageUp: -15 }[event.key];
  if (step) {
    event.preventDefault();
    const next = rows[Math.max(0, Math.min(rows.length - 1, at < 0 ? (scroller.wasAt ?? 0) : at + step))];
    next?.focus();
    if (next && state.open) emit("open", next.caseId);
    return;
  }
  if (at < 0) return;
  const row = state.cases.get(rows[at].caseId);
  const these = chosen.has(row.id) ? chosenRows() : [row];
  const digit = event.altKey && /^(?:Digit|Numpad)([123])$/.exec(event.code)?.[1];
  const name = event.altKey && { KeyT: "give", KeyA: "approve", KeyE: "correct", KeyN: "note", KeyP: "print" }[event.code];
  const anchor = rows[at].querySelector(".address");
  if (digit) act(RANKINGS[digit - 1], these);
  else if (name) run(name, ACTS[name].many ? these : [row], anchor);
  else if (event.code === "Space") choose([row.id], !chosen.has(row.id));
  else if (event.key === "Enter") {
    emit("open", row.id);
    emit("enter-details");
  }
  else return;
  event.preventDefault();
}

export function startTable() {
  const sortBy = (name) => () => {
    sort = { name, way: sort.name === name ? -sort.way : 1 };
    startAfresh();
  };
  const all = Object.assign(tick(t("choose_all"), (event) => choose(order.filter(isCase), event.target.checked)), { tabIndex: 0 });
  const heads = Object.keys(COLUMNS).map((name) => el("th", { className: name, scope: "col" }, button(t(`column.${name}`), sortBy(name))));
  $("thead").append(el("tr", {}, el("td", { className: "tick" }, all), heads));
  $("#filter").onchange = $("#group").onchange = startAfresh;
  $("#fresh").onclick = () => arrange({ anyway: true });
  let [pause, logged] = [0, 0];
  $("#search").oninput = () => {
    clearTimeout(pause);
    pause = setTimeout(search, 200, true);
  };
  body.onclick = ({ target }) => {
    const id = !target.matches("button, input, .tick") && target.closest("tr")?.caseId;
    if (id) emit("open", id);
  };
  Object.assign(scroller, { tabIndex: 0, onkeydown: onKey });
  scroller.onscroll = () => {
    if (limit < order.length && scroller.scrollTop + 2 * scroller.clientHeight > scroller.scrollHeight) {
      limit += PAGE;
      paint();
    }
  };
  const hold = (wish) => () => {
    if (isHeld === wish || $("dialog").open) return;
    isHeld = wish;
    if (!wish) arrange();
  };
  scroller.onpointermove = hold(true);
  scroller.onpointerleave = $("#words").onkeydown = hold(false); // a hand on the keys has left the mouse
  on("changed", (live) => {
    if (live.whole || live.cases.length || $("#filter").value === "late") arrange();
    else paint();
    if (found && (live.whole || live.logged !== logged)) search(false);
    logged = live.logged;
  });
  on("acted", (rows) => rows.length > 1 && choose(rows.map((row) => row.id), false));
  on("filed", () => arrange({ anyway: true }));
  on("opened", paint);
  startAfresh();
}
