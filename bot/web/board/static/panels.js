// The event, the toll, the roll call, late reports and shelters.

import { age, byId, element, reality, t } from "./common.js";

const MOST_NAMES = 12;

export function showPanels({ event, toll, rollCall, lateReports, shelters }) {
  byId("event").replaceChildren(...heading(event));
  byId("drill").hidden = !event?.drill;
  fill("toll", "", toll.length ? [element("p", "figures", ...toll.map(figure))] : []);
  showRollCall(rollCall);
  fill("late_reports", lateReports.flatMap(({ who }) => who).length, lateReports.map(lateReport));
  fill("shelters", shelters.length, shelters.map((each) => shelter(each, event?.drill)));
}

function heading(event) {
  if (!event) return [t("not_open")];
  const since = element("span", "since", `${t("open_for")} `, age(event.openedAt));
  return [element("b", "", event.name), element("span", "level", event.level), since];
}

function some(names) {
  const first = names.slice(0, MOST_NAMES).join(t("list.separator"));
  return names.length > MOST_NAMES ? t("and_more", { names: first, count: names.length - MOST_NAMES }) : first;
}

function fill(id, figure, rows) {
  byId(id).querySelector("h2 b").textContent = figure || "";
  byId(id).querySelector(".scroll").replaceChildren(...(rows.length ? rows : [element("p", "empty", t(`no_${id}`))]));
}

function figure({ kind, people }) {
  return element("span", "", `${t(`harmed.${kind}`)} `, element("b", "", String(people)));
}

function showRollCall(all) {
  const groups = (all ?? []).filter(({ names }) => names.length);
  if (!groups.length) return fill("roll_call", "", []);
  const count = groups.reduce((sum, { names }) => sum + names.length, 0);
  const arrived = all.find(({ state }) => state === "arrived").names.length;
  const shares = groups.map(({ state, names }) => {
    const share = element("i", state);
    share.style.flexGrow = names.length;
    return share;
  });
  const rows = groups.map(({ state, names }) => {
    const label = element("b", state, `${t(`roll_call.state.${state}`)} ${names.length}`);
    return element("p", "called", label, element("span", "", some(names)));
  });
  fill("roll_call", t("arrived_of", { arrived, count }), [element("div", "bar", ...shares.reverse()), ...rows]);
}

function lateReport({ title, who, dueAt }) {
  return element("div", "row", element("p", "", element("b", "", title), age(dueAt)), element("small", "", some(who)));
}

function shelter(item, inDrill) {
  const { name, state, people, capacity, crowding } = item;
  const remark = state === "open" ? crowding !== "roomy" && crowding : state;
  const share = element("i", crowding);
  share.style.width = `${Math.min(100, (100 * people) / capacity)}%`;
  const line = element(
    "p",
    "",
    element("b", "", name),
    reality(item, inDrill),
    remark && element("span", `tag ${remark}`, t(`shelter.${remark}`)),
    element("span", "load", capacity ? t("some_of", { shown: people, count: capacity }) : t("people", { count: people })),
  );
  return element("div", "row", line, capacity && element("div", "bar", share));
}
