// The list of open cases, and one case in full.

import { age, byId, element, isLate, reality, say, t, timeAs } from "./common.js";
import { colourOf, URGENCIES } from "./marks.js";

const PAGE = 40;

function photo(id, size) {
  return Object.assign(element("img", ""), { loading: "lazy", alt: t("photo"), src: `photos/${id}/${size}` });
}

function placeOf({ village, address, near, outside }) {
  const words = address || (near && t("near", { address: near }));
  const parts = [!words.includes(village) && village, words, outside && t("outside")];
  return parts.filter(Boolean).join(" ") || t("no_place");
}

function summary(item, inDrill) {
  const glyph = element("i", "glyph", item.rescue ? `SOS ${t(`urgency.${item.urgency}`)}` : t(`map.glyph.${item.category}`));
  glyph.style.background = item.rescue ? URGENCIES[item.urgency].colour : colourOf(item.category);
  const figures = [item.people && t("people", { count: item.people }), item.depth && t("depth", { count: item.depth })];
  return element(
    "div",
    "summary",
    element("h3", "", glyph, element("span", "", `${t(`category.${item.category}`)}　${placeOf(item)}`), age(item.reportedAt)),
    element("p", "words", item.description),
    element(
      "p",
      "facts",
      element("span", "number", item.number),
      reality(item, inDrill),
      element("span", "tag overdue", t("late")),
      item.approximate && element("span", "tag approximate", t("approximate")),
      element("span", `state ${item.status}`, item.state),
      ...figures.filter(Boolean).map((figure) => element("b", "", figure)),
    ),
  );
}

export class CaseList {
  #rows = new Map(); // by the case's data: a row that has not changed keeps its photo
  #cases = [];
  #inDrill = false;
  #most = PAGE;
  #opened = null;

  constructor() {
    const dialog = byId("details");
    dialog.onclick = ({ target }) => (target === dialog || target.matches("button")) && dialog.close();
    byId("more").onclick = () => {
      this.#most += PAGE;
      this.#fill();
    };
  }

  show(cases, inDrill) {
    if (inDrill !== this.#inDrill) this.#rows.clear();
    [this.#cases, this.#inDrill] = [cases, inDrill];
    this.#fill();
    if (!byId("details").open) return;
    const current = cases.find(({ id }) => id === this.#opened.id);
    if (!current) byId("details").close();
    else if (current !== this.#opened) this.open(current);
  }

  /** Back to the top, where the rescues are, with nothing in the way. */
  rewind() {
    byId("details").close();
    this.#most = PAGE;
    byId("cases").parentElement.scrollTop = 0;
  }

  open(item) {
    const dialog = byId("details");
    this.#opened = item;
    const body = element(
      "div",
      "",
      summary(item, this.#inDrill),
      element("p", "", t("reported", { time: timeAs("moment", item.reportedAt) })),
      item.instruction && element("p", "", t("instruction", { words: item.instruction })),
      element("div", "photos", ...item.photos.map((id) => photo(id, "large"))),
    );
    dialog.firstElementChild.replaceWith(body);
    dialog.classList.toggle("rescue", item.rescue);
    dialog.classList.toggle("late", isLate(item));
    if (!dialog.open) dialog.showModal();
  }

  /** Every rescue, and a page of the rest. */
  #fill() {
    const rescues = this.#cases.filter((item) => item.rescue).length;
    const shown = this.#cases.slice(0, rescues + this.#most);
    this.#rows = new Map(shown.map((item) => [item, this.#rows.get(item) ?? this.#row(item)]));
    const [list, wanted] = [byId("cases"), new Set(this.#rows.values())];
    for (const row of [...list.children]) if (!wanted.has(row)) row.remove();
    shown.forEach((item, n) => {
      const row = this.#rows.get(item);
      row.classList.toggle("late", isLate(item));
      if (list.children[n] !== row) list.insertBefore(row, list.children[n] ?? null);
    });
    const left = this.#cases.length - shown.length;
    say(byId("more"), left && t("more", { count: left }));
  }

  #row(item) {
    const thumbnail = item.photos.length > 0 && photo(item.photos[0], "small");
    const row = element("li", item.rescue ? "rescue" : "", summary(item, this.#inDrill), thumbnail);
    row.tabIndex = 0;
    row.onclick = () => this.open(item);
    row.onkeydown = (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault(); // or the same press would close the dialog
      this.open(item);
    };
    return row;
  }
}
