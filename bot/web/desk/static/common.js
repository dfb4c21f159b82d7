// What every part of the desk shares: what is known, the words, making elements, and asking the server.

export const state = { setup: null, cases: new Map(), live: null, ahead: 0, open: null, view: "cases" };
export const $ = (selector) => document.querySelector(selector);

const events = new EventTarget();
export const on = (name, handle) => events.addEventListener(name, (event) => handle(event.detail));
export const emit = (name, detail) => events.dispatchEvent(new CustomEvent(name, { detail }));

export const t = (key, values = {}) => state.setup.words[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
/** The keys and words of a table in the locales, such as `category`. */
export const choices = (table) =>
  Object.entries(state.setup.words).flatMap(([key, word]) => (key.startsWith(`${table}.`) ? [[key.slice(table.length + 1), word]] : []));

/** Children are nodes or text, and never markup. */
export function el(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}
export const button = (label, onclick, className = "") => el("button", { type: "button", onclick, className }, label);

/** Redraws a box only when what it shows has changed, and keeps the focus on the same button. */
export function redraw(box, shown, draw) {
  const signature = JSON.stringify(shown);
  if (box.signature === signature) return;
  const name = (each) => `${each.closest("[data-key]")?.dataset.key}/${each.textContent}`;
  const focused = box.contains(document.activeElement) && name(document.activeElement);
  box.signature = signature;
  box.replaceChildren(...[draw()].flat(Infinity).filter(Boolean));
  if (focused) [...box.querySelectorAll("button")].find((each) => name(each) === focused)?.focus({ preventScroll: true });
}

export class Refused extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export async function request(path, body, seconds = 20) {
  const response = await fetch(path, {
    method: body === undefined ? "GET" : "POST",
    body: typeof body === "string" || body instanceof Blob ? body : JSON.stringify(body),
    headers: { "X-Desk": state.setup?.me.id ?? "" },
    referrerPolicy: "strict-origin", // or a browser may hide the origin, which says whether this is https
    signal: AbortSignal.timeout(seconds * 1000),
  });
  if (response.ok) return response;
  const { problem } = await response.json().catch(() => ({}));
  throw problem ? new Refused(response.status, problem) : new Error(`HTTP ${response.status}`);
}
export const ask = async (...given) => (await request(...given)).json();
export const causeOf = (error) => (error instanceof Refused ? error.message : t("not_sent"));

let fading;
export function say(text) {
  $("#said").textContent = text;
  clearTimeout(fading);
  fading = setTimeout(() => ($("#said").textContent = ""), 10000);
}

export const now = () => Date.now() / 1000 + state.ahead;
export const isOpen = (row) => ["pending", "assigned", "accepted"].includes(row.status);
export const isRescue = (row) => row.life_at_risk && isOpen(row);
export const isWaiting = (row) => isRescue(row) && row.status !== "accepted";
export const placeOf = (row) => row.address || row.near || t(row.at ? "pin_only" : "no_place");
export const callerOf = (row) => [row.caller, row.caller_phone].filter(Boolean).join(" ");

export function since(moment) {
  const minutes = Math.max(0, Math.floor((now() - moment) / 60));
  if (minutes >= 2880) return t("days", { n: Math.floor(minutes / 1440) });
  return minutes < 60 ? t("minutes", { n: minutes }) : t("hours", { n: Math.floor(minutes / 60), m: minutes % 60 });
}

export function media(files) {
  const one = ({ id, kind, stored }) => {
    const src = `media/${id}/whole`;
    if (!stored) return el("span", { className: "soft" }, t("not_stored"));
    if (kind === "file") return el("a", { href: src }, t("a_file"));
    if (kind !== "photo") return el(kind === "voice" ? "audio" : "video", { src, controls: true, preload: "none" });
    return el("a", { href: `media/${id}/large`, target: "_blank" }, el("img", { src: `media/${id}/small`, alt: t("photo") }));
  };
  return files.length > 0 && el("div", { className: "media" }, files.map(one));
}
