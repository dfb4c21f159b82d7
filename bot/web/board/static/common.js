// Words, time and elements. Strings only ever become text nodes, so nothing anyone typed is read as markup.

/** Filled in by the first answer from the server. */
export const setup = {};

export const byId = (id) => document.getElementById(id);

export const t = (key, values = {}) => setup.words[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);

export function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children.filter(Boolean));
  return made;
}

/** Shows the text, or hides the node if there is none. */
export function say(node, text) {
  if (node.textContent !== (text || "")) node.textContent = text || "";
  node.hidden = !text;
}

let serverAhead = 0;

/** Seconds by the server's clock: the wall computer's own may be hours out. */
export const now = () => Date.now() / 1000 + serverAhead;

export function setClock(serverNow) {
  serverAhead = serverNow - Date.now() / 1000;
}

const formats = new Map();
const STYLES = {
  clock: { hour: "2-digit", minute: "2-digit", second: "2-digit" },
  date: { month: "numeric", day: "numeric", weekday: "short" },
  moment: { month: "numeric", day: "numeric", hour: "2-digit", minute: "2-digit" },
};

export function timeAs(style, seconds) {
  if (!formats.has(style)) {
    const options = { timeZone: setup.timezone, hourCycle: "h23", ...STYLES[style] };
    formats.set(style, new Intl.DateTimeFormat(document.documentElement.lang, options));
  }
  return formats.get(style).format(seconds * 1000);
}

export function spanSince(seconds) {
  const total = Math.max(0, Math.floor((now() - seconds) / 60));
  const [hours, minutes] = [Math.floor(total / 60), total % 60];
  if (hours >= 48) return t("span.days", { days: Math.floor(hours / 24) });
  return t(`span.${hours ? (minutes ? "hours_minutes" : "hours") : "minutes"}`, { hours, minutes });
}

/** An element that `tickAges` keeps current. */
export function age(seconds) {
  const made = element("time", "age", spanSince(seconds));
  made.dataset.since = seconds;
  return made;
}

export function tickAges() {
  for (const node of document.querySelectorAll("[data-since]")) say(node, spanSince(Number(node.dataset.since)));
}

export const isLate = (item) => item.lateAt !== null && item.lateAt <= now();

/** During a drill it is the real things that stand out. */
export function reality(item, inDrill) {
  if (item.drill) return element("span", "tag drill", t("drill"));
  return inDrill && element("span", "tag real", t("real"));
}
