// The line for calls. What is typed is kept in the tab's own storage until the server has it.

import { $, ask, button, callerOf, causeOf, el, emit, on, placeOf, redraw, say, state, t } from "./common.js";
import { field, tell } from "./dialogs.js";
import { refresh } from "./live.js";

const FACTS = ["category", "life_at_risk", "address", "people", "depth_cm", "caller", "caller_phone", "real"];
const line = $("#words");
const blank = () => ({ words: "", facts: {}, apart: false, key: crypto.getRandomValues(new Uint32Array(4)).join("-") });
let [call, parked, heard, problem, fields, isSending, asked] = [blank(), [], null, "", [], false, 0];
let pause;

const storeName = () => `desk.${state.setup.me.id}`;

function draw() {
  sessionStorage.setItem(storeName(), JSON.stringify({ call, parked }));
  for (const each of fields) {
    const isOverruled = each.name in call.facts;
    if (each.input !== document.activeElement) each.set(isOverruled ? call.facts[each.name] : heard?.facts[each.name]);
    each.label.classList.toggle("overruled", isOverruled);
    if (each.name === "real") each.label.hidden = !state.live?.event?.drill;
  }
  $("#call").classList.toggle("rescue", Boolean(heard?.facts.life_at_risk));
  redraw($("#parked"), parked, () => parked.map((each) => button(`⏸ ${each.words.slice(0, 14)}`, () => park(each))));
  redraw($("#asking"), [heard, problem], () => (problem ? el("span", { className: "problem" }, problem) : heard && asking()));
}

function asking() {
  const answer = (facts, apart = call.apart) => () => {
    Object.assign(call, { facts: { ...call.facts, ...facts }, apart });
    send(call.addTo);
  };
  const answers = {
    danger: () => [button(t("at_risk"), answer({ life_at_risk: true }), "danger answer"), button(t("not_at_risk"), answer({ life_at_risk: false }), "answer")],
    same: () => button(t("another_case"), answer({}, true), "answer"),
    place: () => [button(t("give_place"), () => $("#facts [name=address]").focus(), "answer"), button(t("file_without_place"), answer({ address: null }), "answer")],
  }[heard.question]?.();
  const related = heard.related.map((row) =>
    button(`${t("add_to", { number: row.number })}｜${placeOf(row)}｜${row.words.slice(0, 16) || callerOf(row)}`, () => send(row.id), heard.question === "same" ? "answer" : ""));
  return [
    heard.village && el("span", { className: "soft" }, heard.village),
    heard.elsewhere && el("span", { className: "problem" }, t("elsewhere")),
    heard.question && el("strong", {}, t(`ask.${heard.question}`)),
    heard.question === "same" ? [related, answers] : [answers, related],
    heard.options.map((address) =>
      button(t("did_you_mean", { address }), () => {
        overrule("address", address);
        line.focus();
      }),
    ),
  ];
}

function overrule(name, value) {
  call.facts[name] = value;
  changed();
}

function changed() {
  const mine = ++asked;
  [problem, call.addTo] = ["", undefined];
  if (!call.words.trim()) heard = null;
  draw();
  clearTimeout(pause);
  pause = setTimeout(async () => {
    if (!call.words.trim() || mine !== asked) return;
    const answer = await ask("understand", call).catch(causeOf);
    if (mine !== asked) return;
    if (typeof answer === "string") problem = answer;
    else heard = answer;
    draw();
  }, 150);
}

function take(next) {
  [call, heard, line.value] = [next, null, next.words];
  if (!$("#work").contains(document.activeElement)) line.focus();
  changed();
}

/** Puts the call aside, and takes up the one given. On an empty line it takes up the oldest. */
export function park(wanted) {
  if (isSending) return;
  const isTyped = Boolean(call.words.trim());
  const next = wanted ?? (isTyped ? null : parked[0]) ?? blank();
  parked = [...parked.filter((each) => each.key !== next.key), ...(isTyped ? [call] : [])];
  take(next);
  line.focus();
}

async function send(addTo) {
  if (isSending || !call.words.trim()) return;
  const sent = call.words;
  [isSending, call.addTo] = [true, addTo];
  asked++;
  try {
    const answer = await ask("call", { ...call, case: addTo });
    if (answer.heard) {
      [heard, problem] = [answer.heard, ""];
      draw();
      $("#asking .answer")?.focus();
    } else {
      // Whatever was typed while it was on its way begins the next call.
      take({ ...blank(), words: line.value === sent ? "" : line.value.startsWith(sent) ? line.value.slice(sent.length) : line.value });
      say(answer.said);
      refresh().then(() => emit("filed"));
    }
  } catch (error) {
    tell(t("not_done"), causeOf(error));
  }
  isSending = false;
}

export function startCalls() {
  ({ call, parked } = JSON.parse(sessionStorage.getItem(storeName())) ?? { call, parked });
  fields = FACTS.map(field);
  for (const each of fields) each.input.oninput = () => overrule(each.name, each.get());
  $("#facts").append(...fields.map((each) => each.label));
  line.oninput = () => {
    // An emptied line is a new call. More words may say more than was known when danger was denied.
    if (!line.value) call = blank();
    if (call.facts.life_at_risk === false) delete call.facts.life_at_risk;
    call.words = line.value;
    changed();
  };
  $("#call").onsubmit = (event) => {
    event.preventDefault();
    send();
  };
  $("#facts").onkeydown = (event) => {
    if (event.key !== "Enter" || !event.target.matches("select")) return;
    event.preventDefault();
    send();
  };
  $("#asking").onkeydown = (event) => {
    const step = { ArrowRight: "nextElementSibling", ArrowLeft: "previousElementSibling" }[event.key];
    if (step) event.target[step]?.focus();
    if (event.repeat && event.key === "Enter") event.preventDefault(); // a held Enter answers no question
  };
  $("#park").onclick = () => park();
  on("changed", (live) => (live.cases.length && call.words && !isSending && !call.addTo ? changed() : draw()));
  take(call);
}
