// Signs the clerk in, starts each part of the desk, and handles the keys that work everywhere.

import { acknowledge, startAlarm } from "./alarm.js";
import { park, startCalls } from "./call.js";
import { $, Refused, ask, emit, isRescue, isWaiting, on, state, t } from "./common.js";
import { close, startDetails } from "./details.js";
import { tell } from "./dialogs.js";
import { startLists } from "./lists.js";
import { follow } from "./live.js";
import { startMap } from "./map.js";
import { startPaper } from "./paper.js";
import { focusTable, startTable } from "./table.js";

const views = [...document.querySelectorAll("[data-view]")];

function showDoor(isShown) {
  if (isShown && $("dialog").open) $("dialog").close();
  [$("#door").hidden, $("#desk").hidden] = [!isShown, isShown];
}

/** A link's code is taken out of the address, and used only when a person presses the button. */
function takeCode() {
  if (location.hash.length < 2) return false;
  $("#code").value = location.hash.slice(1);
  history.replaceState(null, "", location.pathname);
  showDoor(true);
  $("#door button").focus();
  return true;
}

$("#door form").onsubmit = async (event) => {
  event.preventDefault();
  try {
    await ask("enter", $("#code").value);
    location.reload();
  } catch (error) {
    $("#door [role=alert]").textContent = error instanceof Refused ? error.message : event.target.dataset.failed;
  }
};

function view(name) {
  state.view = name;
  for (const tab of views) {
    tab.ariaCurrent = tab.dataset.view === name ? "page" : null;
    $(`#${tab.dataset.view}`).hidden = tab.dataset.view !== name;
  }
  emit("viewed");
}

function drawHeader({ event }) {
  const rescues = [...state.cases.values()].filter(isRescue);
  const waiting = rescues.filter(isWaiting);
  const critical = waiting.filter((row) => row.urgency === 1).length;
  $("#tally").textContent = t("tally", { waiting: waiting.length, critical, in_hand: rescues.length - waiting.length });
  $("#event").textContent = event ? [event.drill && t("is_drill"), event.name].filter(Boolean).join("｜") : t("not_open");
  $("#event").className = event?.drill ? "tag" : "";
}

function onKey(event) {
  if ($("dialog").open || $("#desk").hidden || event.isComposing) return;
  const act = {
    F2: () => $("#words").focus(),
    F3: () => {
      view("cases");
      $("#search").select();
    },
    F4: () => park(),
    F8: () => {
      view("cases");
      focusTable();
    },
    F9: acknowledge,
    Escape: () => (event.target.closest("#asking, #facts") ? $("#words").focus() : state.open && close()),
  }[event.key];
  if (!act || event.altKey || event.ctrlKey) return;
  if (event.key !== "Escape") event.preventDefault();
  act();
}

async function start() {
  state.setup = await ask("setup").catch(() => null);
  showDoor(!state.setup);
  if (!state.setup) return;
  $("#me").textContent = state.setup.me.name;
  for (const begin of [startAlarm, startCalls, startTable, startDetails, startLists, startMap, startPaper]) begin();
  for (const tab of views) tab.onclick = () => view(tab.dataset.view);
  $("#keys").onclick = () => tell(t("keys"), t("key_list"));
  const forget = () => {
    sessionStorage.removeItem("desk.paper");
    location.reload();
  };
  $("#leave").onclick = () => ask("leave", {}).then(forget, () => tell(t("not_done"), t("not_sent")));
  addEventListener("keydown", onKey);
  on("view", view);
  on("changed", drawHeader);
  on("closing", () => $("#details").contains(document.activeElement) && focusTable());
  on("signed-in", (isIn) => showDoor(!isIn || Boolean($("#code").value)));
  view("cases");
  await follow();
}

addEventListener("hashchange", takeCode);
if (!takeCode()) await start();
