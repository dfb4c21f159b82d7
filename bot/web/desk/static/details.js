// A case beside the table, with every word, photo, recording and change.

import { offered, run } from "./acts.js";
import { $, ask, button, callerOf, el, emit, isRescue, media, on, placeOf, redraw, state, t } from "./common.js";

const box = $("#details");
const [head, files, log] = [el("div"), el("div"), el("div")]; // apart, so that news stops no recording

function drawHead({ case: row, words, reporter }) {
  const facts = [
    [t("column.state"), row.state],
    [t("column.village"), row.village],
    [t("people"), row.people],
    [t("remaining"), row.remaining !== row.people && row.remaining],
    [t("depth_cm"), row.depth_cm],
    [t("caller"), [callerOf(row), ...row.others].filter(Boolean).join("\n")],
    [t("reporter"), reporter],
  ].filter(([, value]) => value);
  return [
    el("h2", {},
      isRescue(row) && el("span", { className: `pill u${row.urgency}` }, t(`urgency.${row.urgency}`)),
      `${row.number} ${t(`category.${row.category}`)}`,
      row.drill && el("span", { className: "tag" }, t("is_drill")),
      Object.assign(button("✕", close), { ariaLabel: t("dismiss") })),
    el("p", { className: "place" }, row.presumed && el("span", { className: "tag" }, t("presumed")), placeOf(row)),
    words.filter(Boolean).map((each) => el("p", { className: "words quote" }, each)),
    el("div", { className: "buttons" }, offered([row]).map((name) => button(t(`do.${name}`), (event) => run(name, [row], event.target)))),
    el("dl", {}, facts.map(([name, value]) => [el("dt", {}, name), el("dd", { className: "words" }, value)])),
  ];
}

async function load() {
  const id = state.open;
  const found = await ask(`cases/${id}`).catch(() => null);
  if (!found || id !== state.open) return;
  redraw(head, [found.case, found.words], () => drawHead(found));
  redraw(files, found.media, () => media(found.media));
  redraw(log, found.log, () => el("ol", { className: "log" }, [...found.log].reverse().map((line) =>
    el("li", {}, el("span", { className: "soft" }, `${line.time} ${line.who} `), line.what, line.words && el("p", { className: "words" }, line.words)))));
}

export function close() {
  emit("closing");
  [state.open, box.hidden] = [null, true];
  emit("opened");
}

export function startDetails() {
  box.append(head, files, log);
  on("open", (id) => {
    // The last case's buttons must not stand under the next one's name, even for a moment.
    if (id !== state.open) for (const part of [head, files, log]) redraw(part, null, () => []);
    [state.open, box.hidden] = [id, false];
    emit("opened");
    load();
  });
  on("enter-details", () => box.focus());
  let [logged, looks] = [0, 0];
  on("changed", (live) => {
    // A photo's arrival changes no case and logs nothing, so it is also read now and then.
    if (state.open && (live.logged !== logged || live.cases.length || ++looks % 5 === 0)) load();
    logged = live.logged;
  });
}
