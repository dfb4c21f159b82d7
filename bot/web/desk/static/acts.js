// What a clerk can ask to have done to cases. The server decides whether it may be, and to which of them.

import { Refused, ask, causeOf, choices, el, emit, isOpen, isRescue, placeOf, request, say, state, t } from "./common.js";
import { form, menu, tell } from "./dialogs.js";
import { refresh } from "./live.js";

export async function post(path, body) {
  try {
    const answer = await ask(path, body);
    if (answer.said) say(answer.said);
    return answer;
  } finally {
    await refresh();
  }
}
export const orTell = (work) => work.catch((error) => tell(t("not_done"), causeOf(error)));

/** `rows` are the cases as the clerk saw them. Once a refusal has shown what changed, they are brought up to date. */
async function send(action, rows, details = {}) {
  try {
    await post("act", { action, cases: Object.fromEntries(rows.map((row) => [row.id, row.version])), ...details });
    emit("acted", rows);
  } catch (error) {
    if (error instanceof Refused && error.status === 409) for (const [n, row] of rows.entries()) rows[n] = state.cases.get(row.id) ?? row;
    throw error;
  }
}
export const act = (...given) => orTell(send(...given));

const named = (rows) => (rows.length > 1 ? t("n_cases", { n: rows.length }) : `${rows[0].number} ${placeOf(rows[0])}`);
const titled = (action, rows) => `${t(`do.${action}`)}｜${named(rows)}`;
const inWords = (action) => (rows) => form(titled(action, rows), { words: "" }, (given) => send(action, rows, given));
export const RANKINGS = ["critical", "urgent", "can_wait"];

export function print(asked) {
  say(t("printing"));
  const download = async () => {
    const file = await (await request("print", asked, 300)).blob();
    const href = URL.createObjectURL(file);
    el("a", { href, download: `${t(`form.${asked.form}`)}.${file.type.split("/")[1]}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
    say(t("printed"));
  };
  return orTell(download());
}

export function correct(rows, anchor, focus) {
  const names = ["address", "category", "life_at_risk", "people", "depth_cm", "caller", "caller_phone"];
  const values = Object.fromEntries(names.map((name) => [name, rows[0][name]]));
  form(titled("correct", rows), values, (facts) => send("correct", rows, { facts }), { anchor, focus });
}

export const place = (rows, at) => form(titled("place", rows), {}, () => send("correct", rows, { at }), { note: t("place_here") });

export const makeTeam = () => form(t("new_team"), { name: "" }, (given) => post("team", given));

function give(rows, anchor) {
  const load = (team) => [...state.cases.values()].filter((row) => isOpen(row) && row.teamId === team.id).length;
  const label = (team) => `${team.name}（${t(`team_state.${team.state}`)}・${t("n_cases", { n: load(team) })}）`;
  const options = state.live.teams.map((team) => [label(team), () => act("give", rows, { team: team.id })]);
  if (rows.some((row) => row.teamId)) options.push([t("do.take_back"), () => act("take_back", rows)]);
  menu(titled("give", rows), [...options, [t("new_team"), makeTeam]], anchor);
}

function end(rows, anchor) {
  const counted = { partly: { rescued: null }, dead: { dead: null, rescued: null } };
  const fill = (ending, label) =>
    form(`${label}｜${named(rows)}`, { ...counted[ending], words: "" }, (given) => send("end", rows, { ending, ...given }));
  menu(titled("end", rows), choices("ending.name").map(([ending, label]) => [label, () => fill(ending, label)]), anchor);
}

const pick = (action, options, run) => (rows, anchor) =>
  menu(titled(action, rows), options().map(([value, label]) => [label, () => run(rows, value)]), anchor);
const isRoutine = (row) => isOpen(row) && !row.life_at_risk;

/** Each is offered where `fits`, which only spares the clerk a button that could do nothing. */
export const ACTS = {
  rank: { many: true, fits: isRescue, run: pick("rank", () => choices("urgency"), (rows, n) => act(RANKINGS[n - 1], rows)) },
  give: { many: true, fits: isOpen, run: give },
  approve: { many: true, fits: (row) => state.setup.decides && row.toApprove },
  redirect: {
    many: true,
    fits: (row) => state.setup.decides && isOpen(row),
    run: pick("redirect", () => state.setup.units.map((unit) => [unit, unit]), (rows, unit) => act("redirect", rows, { unit })),
  },
  accept: { many: true, fits: (row) => row.status === "assigned" },
  end: { fits: (row) => isRescue(row) && row.unit, run: end },
  settle: { fits: (row) => row.unsettled && isOpen(row), run: pick("settle", () => choices("settle"), (rows, decision) => act("settle", rows, { decision })) },
  finish: { many: true, fits: (row) => isRoutine(row) && row.unit, run: inWords("finish") },
  hold: {
    many: true,
    fits: (row) => isRoutine(row) && row.unit && !row.held,
    run: pick("hold", () => ["wind", "equipment"].map((why) => [why, t(`hold.${why}`)]), (rows, reason) => act("hold", rows, { reason })),
  },
  resume: { many: true, fits: (row) => isOpen(row) && row.held },
  merge: {
    many: true,
    least: 2,
    fits: isRoutine,
    run: (rows) => form(titled("merge", rows), {}, () => send("merge", rows), { note: rows.filter(isRoutine).map((row) => named([row])).join("\n") }),
  },
  close: { many: true, fits: (row) => row.status === "done" },
  note: { fits: () => true, run: inWords("note") },
  correct: { fits: () => true, run: correct },
  place: { fits: isOpen, run: (rows) => emit("place", rows[0]) },
  reject: { fits: (row) => state.setup.decides && isOpen(row), run: inWords("reject") },
  print: {
    many: true,
    fits: () => true,
    run: pick("print", () => ["control_slip", "phone_record"].map((key) => [key, t(`form.${key}`)]), (rows, key) => print({ form: key, cases: rows.map((row) => row.id) })),
  },
};

export const offered = (rows, many) =>
  Object.keys(ACTS).filter((name) => (!many || ACTS[name].many) && rows.filter(ACTS[name].fits).length >= (ACTS[name].least ?? 1));
export const run = (name, rows, anchor) => (ACTS[name].run ? ACTS[name].run(rows, anchor) : act(name, rows));
