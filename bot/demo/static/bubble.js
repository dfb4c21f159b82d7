// One message, as a phone shows it.

import { element } from "./dom.js";
import { thumbnail } from "./map.js";
import { view } from "./photos.js";
import { setup, t, timeFormat } from "./server.js";

const clockTime = timeFormat({ hour: "2-digit", minute: "2-digit" });
const LINK = /(https?:\/\/[!-~]+)/;
const IN_A_COLLAGE = 4;

const link = (href, text) => element("a", { href, target: "_blank", rel: "noreferrer" }, text);
const linked = (text) => text.split(LINK).map((piece, n) => (n % 2 ? link(piece, piece.replace(/^https?:\/\/(www\.)?/, "")) : piece));

function photos({ id, revision, message }) {
  const shown = message.gallery ? message.photos : message.photos.slice(0, IN_A_COLLAGE);
  const tiles = shown.map((_, n) => {
    const src = `/practice/bubbles/${id}/photos/${n}?${setup.room}-${revision}`;
    return element("button", { onclick: () => view(src) }, element("img", { src, alt: t("photo") }));
  });
  return tiles.length > 0 && element("div", { className: message.gallery ? "photos whole" : "photos" }, ...tiles);
}

function place(pin) {
  const { picture, name } = thumbnail(pin);
  return element("div", { className: "place" }, picture, element("p", {}, `📍 ${name}`));
}

function file({ id, file_name: name }) {
  return element("a", { className: "file", href: `/practice/bubbles/${id}/file`, download: name }, `📄 ${name}`);
}

/** Rows of buttons, under a message or under the keyboard. */
export function keys(rows, onPress) {
  const key = (button) =>
    /^https?:/.test(button.url)
      ? link(button.url, button.label)
      : element("button", { onclick: (event) => onPress(button, event.currentTarget) }, button.label);
  return rows.map((row) => element("div", { className: "keys" }, ...row.map(key)));
}

export function drawBubble(bubble, onPress) {
  const { message, sender } = bubble;
  const author = setup.cast.find((part) => part.address === sender)?.name ?? t("bot");
  const stamp = `${bubble.revision > bubble.id ? t("edited") : ""} ${clockTime.format(new Date(bubble.at))}`;
  const body = element(
    "div",
    { className: "body" },
    photos(bubble),
    bubble.pin && place(bubble.pin),
    bubble.chat === setup.group && element("cite", {}, author),
    bubble.by_sms && element("cite", {}, t("by_sms")),
    message.title && element("h3", {}, message.title),
    message.text && element("p", {}, ...linked(message.text)),
    message.file && file(bubble),
    element("time", {}, stamp),
  );
  const made = element("article", { className: "bubble" }, body, ...keys(message.buttons, onPress));
  made.dataset.id = bubble.id;
  made.classList.add(sender ? "said" : "bot");
  made.classList.toggle("urgent", message.urgent);
  made.classList.toggle("sms", bubble.by_sms);
  return made;
}
