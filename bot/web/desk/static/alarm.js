// An alarm is shown and sounded until someone, at any desk, acknowledges it.

import { orTell, post } from "./acts.js";
import { $, button, el, emit, on, redraw, state, t } from "./common.js";

const title = document.title;
let audio;
let ticks = 0;

export const acknowledge = () => state.live?.alarm && orTell(post("acknowledge", { up_to: state.live.alarm.upTo }));

function beep() {
  if (audio.state !== "running") return;
  [880, 660, 880].forEach((frequency, n) => {
    const tone = new OscillatorNode(audio, { frequency, type: "triangle" });
    tone.connect(new GainNode(audio, { gain: 0.4 })).connect(audio.destination);
    tone.start(audio.currentTime + n * 0.2);
    tone.stop(audio.currentTime + n * 0.2 + 0.16);
  });
}

export function startAlarm() {
  audio = new AudioContext();
  // A browser plays nothing until a key or the mouse has been pressed, so the page asks for that.
  for (const name of ["keydown", "pointerdown", "click"]) addEventListener(name, () => audio.resume());
  on("tick", () => {
    $("#sound").hidden = audio.state === "running";
    ticks = state.live?.alarm ? ticks + 1 : 0;
    if (ticks % 3 === 1) beep();
  });
  on("changed", ({ alarm }) => {
    $("#alarm").hidden = !alarm;
    document.title = alarm ? `🆘 ${alarm.count}｜${title}` : title;
    redraw($("#alarm"), alarm, () => alarm && [
      el("strong", {}, t("alarms", { n: alarm.count })),
      el("div", {}, alarm.latest.map((each) => button(each.text, () => (each.case ? emit("open", each.case) : emit("view", "items"))))),
      button(t("acknowledge"), acknowledge, "primary"),
    ]);
  });
}
