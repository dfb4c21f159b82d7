// The one dialog, as a menu or a small form. Live changes never redraw it, so nothing typed in it is lost.

import { $, button, causeOf, choices, el, t } from "./common.js";

const dialog = $("dialog");

function show(title, anchor, ...children) {
  if (dialog.open) dialog.close();
  dialog.replaceChildren(el("h2", { id: "dialog-title" }, title), ...children);
  dialog.onkeydown = null;
  dialog.style.margin = "";
  dialog.showModal();
  if (!anchor?.isConnected) return;
  const [at, own] = [anchor, dialog].map((each) => each.getBoundingClientRect());
  const [top, left] = [Math.min(at.bottom, innerHeight - own.height - 8), Math.min(at.left, innerWidth - own.width - 8)];
  dialog.style.margin = `${Math.max(0, top)}px 0 0 ${Math.max(0, left)}px`;
}

dialog.onclick = (event) => {
  if (event.target === dialog && dialog.querySelector(".menu")) dialog.close();
};

export function tell(title, text) {
  show(title, null, el("p", { className: "words" }, text), el("footer", {}, button(t("dismiss"), () => dialog.close(), "primary")));
}

/** `options` are [label, action]. The digits choose the first nine. */
export function menu(title, options, anchor) {
  const buttons = options.map(([label, act]) =>
    button(label, () => {
      dialog.close();
      act();
    }),
  );
  show(title, anchor, el("div", { className: "menu" }, buttons));
  dialog.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const picked = buttons[Number(/^(?:Digit|Numpad)(\d)$/.exec(event.code)?.[1]) - 1];
    if (step) buttons.at((buttons.indexOf(document.activeElement) + step) % buttons.length).focus();
    if (step || picked) event.preventDefault();
    picked?.click();
  };
}

const yesOrNo = (yes, no) => [[true, t(yes)], [false, t(no)]];
const OPTIONS = {
  category: () => choices("category"),
  life_at_risk: () => yesOrNo("at_risk", "not_at_risk"),
  real: () => yesOrNo("is_real", "is_drill"),
};
const NUMBERS = ["people", "depth_cm", "rescued", "dead"];

/** A labelled input, with `get` and `set` in the server's own types. */
export function field(name) {
  const options = OPTIONS[name]?.();
  const input = options
    ? el("select", { name }, options.map(([value, label]) => el("option", { value }, label)))
    : el("input", { name, autocomplete: "off", inputMode: NUMBERS.includes(name) ? "numeric" : "text" });
  const get = () => {
    const text = input.value.trim();
    if (options) return options.find(([value]) => String(value) === text)?.[0] ?? null;
    return !text ? null : NUMBERS.includes(name) ? text.normalize("NFKC") : text;
  };
  const set = (value) => (input.value = value ?? "");
  return { name, input, get, set, label: el("label", { className: name }, el("span", {}, t(name)), input) };
}

/** `submit` is given the fields that were changed. If it is refused, the form stays open and says why. */
export function form(title, values, submit, { anchor, focus, note } = {}) {
  const fields = Object.entries(values).map(([name, value]) => {
    const made = field(name);
    made.set(value);
    return { ...made, was: made.get() };
  });
  const problem = el("p", { role: "alert", className: "words problem" });
  const save = el("button", { className: "primary" }, t("save"));
  const onsubmit = async (event) => {
    event.preventDefault();
    const changed = fields.filter((each) => each.get() !== each.was);
    if (save.ariaBusy) return;
    save.ariaBusy = "true";
    try {
      await submit(Object.fromEntries(changed.map((each) => [each.name, each.get()])));
      if (save.isConnected) dialog.close();
    } catch (error) {
      problem.textContent = causeOf(error);
    }
    save.ariaBusy = null;
  };
  const footer = el("footer", {}, button(t("cancel"), () => dialog.close()), save);
  show(title, anchor, el("form", { onsubmit }, note && el("p", { className: "words" }, note), fields.map((each) => each.label), problem, footer));
  const first = (fields.find((each) => each.name === focus) ?? fields[0])?.input ?? save;
  first.focus();
  first.select?.();
}
