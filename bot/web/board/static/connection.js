// Asks the server for what has changed, for ever, and says plainly when it cannot.

import { byId, say, setClock, setup, t, timeAs } from "./common.js";

const EVERY_MS = 2000;
const PATIENCE_MS = 10_000;
const FAILURES_TO_TELL = 2;

async function request(path) {
  const stop = new AbortController(); // a pulled cable gives no error, only silence
  setTimeout(() => stop.abort(), PATIENCE_MS);
  const response = await fetch(path, { signal: stop.signal });
  if (response.status === 401) {
    document.body.replaceChildren();
    location.reload();
    await new Promise(() => {});
  }
  if (!response.ok) throw new Error(`${path}: ${response.status}`);
  return response.json();
}

const pause = () => new Promise((resolve) => setTimeout(resolve, EVERY_MS));

export async function loadSetup() {
  while (!setup.words) Object.assign(setup, await request("setup").catch(pause));
}

function showLost(heardAt) {
  document.body.classList.add("lost");
  byId("details").close();
  say(byId("connection"), t("offline"));
  const time = heardAt && `${timeAs("date", heardAt)} ${timeAs("clock", heardAt)}`;
  say(byId("trouble"), time ? t("lost", { time }) : t("never"));
}

function showLive({ stalled }) {
  document.body.classList.remove("lost");
  say(byId("connection"), t("live"));
  say(byId("trouble"), stalled && t("stalled"));
}

export async function follow(take) {
  let [last, failures] = [null, 0];
  for (; ; await pause()) {
    const began = performance.now();
    try {
      const changes = await request(`changes?since=${last?.cursor ?? ""}`);
      if (last && last.run !== changes.head.run) return location.reload(); // new settings, or a new release
      setClock(changes.head.now);
      take(changes);
      [last, failures] = [changes.head, 0];
      showLive(last);
    } catch (error) {
      console.warn(error);
      if (++failures >= FAILURES_TO_TELL || performance.now() - began >= PATIENCE_MS) showLost(last?.now);
    }
  }
}
