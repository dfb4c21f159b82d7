// Catching up from paper: rows are pasted or uploaded, previewed, and then taken one by one as calls.

import { orTell } from "./acts.js";
import { $, ask, button, causeOf, el, say, t } from "./common.js";
import { refresh } from "./live.js";

let rows = [];
let isBusy = false;

const isReady = (row) => !row.taken && !row.problem && !row.heard.question;

/** Each row is its own transaction, so a long sheet holds up no reply, and can be taken up again. */
async function take(row, { facts, ...answer } = {}) {
  Object.assign(row.call, answer, { facts: { ...row.call.facts, ...facts } });
  const result = await ask("call", row.call);
  if (result.heard) row.heard = result.heard;
  else row.taken = result.said;
}

function verdict(row) {
  if (row.problem) return el("span", { className: "problem" }, row.problem);
  if (row.taken || !row.heard.question) return row.taken || t("will_be_filed");
  const answer = (label, given, className) => button(label, () => orTell(take(row, given)).then(draw).then(refresh), className);
  const answers = {
    danger: () => [answer(t("at_risk"), { facts: { life_at_risk: true } }, "danger"), answer(t("not_at_risk"), { facts: { life_at_risk: false } })],
    same: () => [row.heard.related.map((each) => answer(t("add_to", { number: each.number }), { case: each.id })), answer(t("another_case"), { apart: true })],
    place: () => answer(t("file_without_place"), { facts: { address: null } }),
  }[row.heard.question]();
  return el("div", { className: "buttons" }, el("strong", {}, t(`ask.${row.heard.question}`)), answers);
}

function draw() {
  const ready = rows.filter(isReady);
  const rescues = ready.filter((row) => row.heard.facts.life_at_risk).length;
  Object.assign($("#enter-all"), { hidden: !ready.length, textContent: t("enter_all", { n: ready.length, rescues }) });
  const cells = (row, facts = row.heard?.facts) => [
    row.row,
    row.time,
    row.call.words,
    facts && [facts.life_at_risk && el("span", { className: "pill u1" }, t("at_risk")), ` ${t(`category.${facts.category}`)} ${facts.address ?? ""}`],
    verdict(row),
  ];
  const heads = ["row", "time", "words", "understood", "verdict"].map((name) => el("th", {}, t(`column.${name}`)));
  const lines = rows.map((row) => el("tr", {}, cells(row).map((cell) => el("td", {}, cell))));
  $("#previewed").replaceChildren(rows.length ? el("table", {}, el("thead", {}, el("tr", {}, heads)), el("tbody", {}, lines)) : "");
}

async function preview(content, isPasted) {
  rows = [];
  draw();
  await orTell(ask(`paper?pasted=${Number(isPasted)}`, content, 120).then((answer) => (rows = answer.rows)));
  draw();
}

export function startPaper() {
  const kept = (value) => sessionStorage.setItem("desk.paper", value);
  $("#pasted").value = sessionStorage.getItem("desk.paper") ?? "";
  $("#pasted").oninput = (event) => {
    kept(event.target.value);
    rows = [];
    draw();
  };
  $("#preview").onclick = () => preview($("#pasted").value, true);
  $("#sheet").onchange = async ({ target }) => {
    if (target.files[0]) await preview(target.files[0], false);
    target.value = "";
  };
  $("#enter-all").onclick = async () => {
    if (isBusy) return;
    isBusy = true;
    try {
      for (const row of rows.filter(isReady)) await take(row);
      say(t("entered", { left: rows.filter((row) => !row.taken).length }));
    } catch (error) {
      say(causeOf(error));
    }
    isBusy = false;
    draw();
    refresh();
  };
}
