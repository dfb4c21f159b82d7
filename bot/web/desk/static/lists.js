// 待確認, the calls to return, and the teams.

import { act, makeTeam, orTell, post, print } from "./acts.js";
import { $, button, callerOf, choices, el, emit, isOpen, media, on, placeOf, redraw, since, state, t } from "./common.js";
import { form } from "./dialogs.js";

const buttons = (...each) => el("div", { className: "buttons" }, each);
const link = (row) => button(`${row.number} ${placeOf(row)}`, () => emit("open", row.id), "link");
const rowsOf = (ids) => ids.map((id) => state.cases.get(id)).filter(Boolean);

function card(key, className, ...children) {
  const article = el("article", { className }, children);
  article.dataset.key = key;
  return article;
}

function itemCard(item) {
  const send = (action, details) => post("item", { action, item: item.id, version: item.version, ...details }).catch((error) => {
    item = state.live.items.find((each) => each.id === item.id) ?? item;
    throw error;
  });
  const press = (action, className) => button(t(`item.${action}`), () => orTell(send(action)), className);
  const fill = (action, values, shape = (given) => given) =>
    button(t(`item.${action}`), () => form(t(`item.${action}`), values, (given) => send(action, shape(given)), { note: item.words }));
  return card(item.id, item.danger ? "grave" : "",
    el("h2", {}, item.danger && el("span", { className: "pill u1" }, t("maybe_danger")), item.who, el("span", { className: "soft" }, item.time)),
    el("p", { className: "words quote" }, item.words || t("no_words")),
    media(item.media),
    rowsOf([item.case]).map(link),
    item.dispatchAt && el("p", { className: "problem" }, t("dispatches_at", { time: item.dispatchAt })),
    buttons(
      item.danger ? [press("dispatch", "danger"), press("no_danger")] : fill("file", { address: null, category: null }, (facts) => ({ facts })),
      fill("add", { number: "" }),
      fill("answer", { words: "" }),
      !item.danger && press("dismiss")));
}

const ringCard = (action) => (row) =>
  card(row.id, "",
    el("h2", {}, [callerOf(row), ...row.others].filter(Boolean).join("、") || t("no_phone")),
    link(row),
    el("p", {}, action === "called" ? t("unheard_for", { span: since(row.heardAt ?? row.reportedAt) }) : row.state),
    buttons(button(t(`do.${action}`), () => act(action, [row]))));

function teamCard({ team, run, heard }) {
  const report = ([name, label]) =>
    Object.assign(button(label, () => orTell(post("team", { team: team.id, state: name }))), { ariaPressed: String(name === team.state) });
  return card(team.id, "",
    el("h2", {}, team.name, el("span", { className: "soft" }, t("heard", { span: heard }))),
    team.news && el("p", { className: "words quote" }, team.news),
    buttons(choices("team_state").map(report), run.length > 0 && button(t("form.run_sheet"), () => print({ form: "run_sheet", team: team.id }))),
    el("ol", {}, run.map((row, n) => el("li", {}, link(row), n > 0 && button(t("do.put_first"), () => act("put_first", [row]), "small")))));
}

const orNone = (cards, key) => (cards.length ? cards : el("p", { className: "empty" }, t(key)));

function draw() {
  const { items, toCall, toRing, teams } = state.live;
  const counts = { items: items.length, ring: toCall.length + toRing.length, teams: teams.length };
  for (const [name, count] of Object.entries(counts)) $(`[data-view=${name}] b`).textContent = count || "";
  $("[data-view=items] b").className = items.some((item) => item.danger) ? "u1" : "";
  if (state.view === "items") redraw($("#items"), items, () => orNone(items.map(itemCard), "no_items"));
  if (state.view === "ring") {
    const [houses, ended] = [rowsOf(toCall), rowsOf(toRing)];
    const minute = Math.floor(state.live.now / 60);
    redraw($("#ring"), [houses, ended, minute], () => orNone([...houses.map(ringCard("called")), ...ended.map(ringCard("rang_back"))], "no_calls"));
  }
  if (state.view === "teams") {
    const given = [...state.cases.values()].filter((row) => row.teamId && isOpen(row)).sort((a, b) => a.runOrder - b.runOrder);
    const shown = teams.map((team) => ({ team, run: given.filter((row) => row.teamId === team.id), heard: since(team.heardAt) }));
    redraw($("#teams"), shown, () => [shown.map(teamCard), button(t("new_team"), makeTeam, "add")]);
  }
}

export function startLists() {
  // Cards do not shift under a pointer that is on its way to a button.
  let movedAt = 0;
  for (const box of document.querySelectorAll(".cards")) {
    box.onpointermove = () => (movedAt = Date.now());
    box.onclick = () => (movedAt = 0);
  }
  on("changed", () => Date.now() - movedAt > 1000 && draw());
  on("viewed", () => state.live && draw());
}
