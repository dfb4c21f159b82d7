// Puts the page together, and keeps it in step with the server.

import { ask, byId, element } from "./dom.js";
import { Guide } from "./guide.js";
import { Phone } from "./phone.js";
import { poll, post, setup, t, timeFormat, translate } from "./server.js";

const SKIPS = [1, 5, 15, 60]; // minutes
const RETRY_MS = 400;
const FAILURES_TO_TELL = 12; // starting over takes a few

const clockFace = timeFormat({ month: "numeric", day: "numeric", hour: "2-digit", minute: "2-digit" });
const phones = setup.phones.map((kind) => new Phone(kind));
const chats = new Map(phones.flatMap((phone) => [...phone.chats]));
const guide = new Guide(phones);
let clockAhead = 0;

function tell(trouble) {
  Object.assign(byId("trouble"), { textContent: trouble, hidden: !trouble });
}

const command = (act, details) => post(act, details).catch(() => tell(t("failed")));

function tick() {
  byId("clock").textContent = clockFace.format(Date.now() + clockAhead);
}

function skipButton(minutes) {
  const label = minutes < 60 ? t("minutes", { count: minutes }) : t("hours", { count: minutes / 60 });
  return element("button", { id: `skip-${minutes}`, onclick: () => command("skip", { minutes }) }, label);
}

function courseButton(course) {
  const onclick = () => command("course", { course });
  return element("button", { id: `course-${course}`, onclick }, t(`course.${course}`));
}

async function restart() {
  if (!(await ask(byId("restart-dialog")))) return;
  tell(t("restarting"));
  await command("restart");
}

function show({ bubbles, hint, now, storm, online }) {
  for (const bubble of bubbles) chats.get(bubble.chat).take(bubble);
  for (const phone of phones) phone.refresh();
  guide.show(hint);
  clockAhead = new Date(now) - Date.now();
  tick();
  byId("storm").textContent = `⛈️ ${storm.raging ? t("storm_raging", storm) : t("storm")}`;
  byId("storm").disabled = storm.raging;
  document.body.classList.toggle("stormy", storm.raging);
  byId("internet").textContent = t(online ? "cut_internet" : "restore_internet");
  byId("internet").onclick = () => command("internet", { online: !online });
  byId("outage").hidden = online;
  document.body.classList.toggle("cut-off", !online);
}

async function keepUp() {
  let [revision, failures] = [0, 0];
  for (;;) {
    const state = await poll(revision).catch(() => null);
    if (!state) {
      if (++failures === FAILURES_TO_TELL) tell(t("offline"));
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      continue;
    }
    if (state.room !== setup.room) return location.reload();
    [revision, failures] = [state.revision, 0];
    tell("");
    show(state);
  }
}

document.documentElement.lang = setup.language;
document.title = `${t("title")} · ${setup.township}`;
translate(document);
byId("phones").append(...phones.map((phone) => phone.node));
byId("skips").append(...SKIPS.map(skipButton));
byId("courses").append(...setup.courses.map(courseButton));
byId("storm").onclick = () => command("storm");
byId("restart").onclick = restart;
setInterval(tick, 1000);
keepUp();
