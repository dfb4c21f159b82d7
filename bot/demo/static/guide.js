// The hint, the course's steps, and the glow on whatever is to be pressed next.

import { byId, element } from "./dom.js";
import { memory, t } from "./server.js";

export class Guide {
  #phones;
  #hint;
  #written;
  #revealed;

  constructor(phones) {
    this.#phones = phones;
    byId("phones").addEventListener("click", () => this.#hint && this.#point());
  }

  get #phone() {
    return this.#phones.find((phone) => phone.kind === this.#hint.phone);
  }

  show(hint) {
    // The last hint may have scrolled its phone back to a button.
    if (this.#hint?.key !== hint.key && this.#revealed) this.#phone.chat.follow();
    this.#hint = hint;
    if (this.#written !== JSON.stringify(hint)) this.#write(hint);
    this.#written = JSON.stringify(hint);
    // A new hint hands the phone to the right person, once, and never in the middle of a sentence.
    const turn = `${hint.key}:${hint.part}`;
    if (memory.get("turn") !== turn && !this.#phone.input.value) this.#phone.hold(hint.part);
    memory.set("turn", turn);
    const target = this.#point();
    // The hint can arrive just before the message that it is about, so a newer button is revealed in turn.
    const where = `${turn}:${target?.closest(".bubble")?.dataset.id}`;
    if (target && this.#revealed !== where) {
      this.#revealed = where;
      this.#phone.reveal(target);
    }
  }

  #write({ course, key, text, example, steps }) {
    const typeIt = () => {
      this.#phone.hold(this.#hint.part);
      this.#phone.type(example);
    };
    const offer = example && element("button", { title: t("type_for_me"), onclick: typeIt }, `✎ ${example}`);
    byId("hint").replaceChildren(element("span", {}, text, offer));
    byId("hint").dataset.key = key;
    const items = steps.map(({ name, done, now }) =>
      element("li", { className: done ? "done" : "", ariaCurrent: now ? "step" : null }, name),
    );
    for (const tab of byId("courses").children) tab.ariaPressed = tab.id === `course-${course}`;
    byId("steps").replaceChildren(...items);
    for (const phone of this.#phones) phone.node.classList.toggle("wanted", phone === this.#phone);
  }

  #point() {
    const { control, button } = this.#hint;
    const target = control ? byId(control) : button && this.#phone.target(this.#hint);
    for (const node of document.querySelectorAll(".next")) node.classList.toggle("next", node === target);
    target?.classList.add("next");
    return target;
  }
}
