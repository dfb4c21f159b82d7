// Keeps the page current by asking each second for what has changed, and says so when it cannot.

import { $, Refused, ask, emit, state } from "./common.js";

let cursor = "";
let latest = Promise.resolve();
let heardAt = Date.now();

async function look() {
  let live;
  try {
    live = await ask(`changes?since=${cursor}`, undefined, state.live ? 15 : 60);
  } catch (error) {
    if (error instanceof Refused && error.status === 401) emit("signed-in", false);
    $("#offline").hidden = false;
    return;
  }
  if (live.whole) state.cases.clear();
  for (const row of live.cases) state.cases.set(row.id, row);
  Object.assign(state, { live, ahead: live.now - Date.now() / 1000 });
  [cursor, heardAt, $("#offline").hidden] = [live.cursor, Date.now(), true];
  emit("signed-in", true);
  emit("changed", live);
}

/** One at a time, so that an older answer never replaces a newer. */
export const refresh = () => (latest = latest.then(look, look));

async function lookForUntold() {
  const { text } = await ask("untold").catch(() => ({}));
  if (text === undefined) return;
  const box = $("#untold");
  if (box.hidden && text) box.open = true;
  box.hidden = !text;
  if (box.lastChild.textContent !== text) box.lastChild.textContent = text;
}

export async function follow() {
  await refresh();
  // A worker keeps time, because a hidden tab's own timers may run only once a minute, and an alarm cannot wait.
  let [ticks, isLooking] = [0, false];
  new Worker("static/ticker.js").onmessage = async () => {
    emit("tick");
    if (Date.now() - heardAt > 5000) $("#offline").hidden = false;
    if (isLooking) return;
    isLooking = true;
    if (ticks++ % 5 === 0) lookForUntold();
    await refresh().finally(() => (isLooking = false));
  };
}
