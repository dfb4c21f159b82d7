// One conversation: its bubbles, its menu, and how much of it has been seen.

import { drawBubble } from "./bubble.js";
import { element } from "./dom.js";
import { memory, setup } from "./server.js";

export class Chat {
  #bubbles = new Map();
  #fromBot = [];
  #seen;
  #scrolledTo = 0;
  #onPress;
  #pressed = null; // until it is answered: a press far up the chat must not hide its own answer
  menu = [];
  following = true; // it keeps to its newest message, unless the reader has scrolled away

  constructor(address, onPress, onScroll) {
    this.address = address;
    this.#onPress = onPress;
    this.#seen = memory.get(`seen:${address}`) ?? setup.opening;
    this.list = element("div", { className: "bubbles" });
    this.node = element("div", { className: "chat", role: "log", tabIndex: 0 }, this.list);
    this.node.onscroll = () => {
      const { scrollHeight, scrollTop, clientHeight } = this.node;
      if (scrollHeight - scrollTop - clientHeight < 30) this.following = true;
      else if (scrollTop < this.#scrolledTo) this.following = false;
      this.#scrolledTo = scrollTop;
      onScroll();
    };
    const watcher = new ResizeObserver(() => this.following && this.follow());
    watcher.observe(this.list);
    watcher.observe(this.node);
  }

  get unread() {
    return this.#fromBot.filter((id) => id > this.#seen).length;
  }

  take(bubble) {
    const drawn = drawBubble(bubble, (button, key) => {
      this.#pressed = bubble.id;
      this.#onPress(button, key, bubble.id);
    });
    const earlier = this.#bubbles.get(bubble.id);
    this.#bubbles.set(bubble.id, drawn);
    if (earlier) {
      drawn.classList.add("changed");
      earlier.replaceWith(drawn);
    } else {
      this.list.append(drawn);
      if (!bubble.sender) this.#fromBot.push(bubble.id);
      if (this.#pressed) this.follow();
    }
    if (!earlier || bubble.id === this.#pressed) this.#pressed = null;
    if (bubble.message.menu.length) this.menu = bubble.message.menu;
  }

  markSeen() {
    if (!this.unread) return;
    this.#seen = this.#fromBot.at(-1);
    memory.set(`seen:${this.address}`, this.#seen);
  }

  follow() {
    this.following = true;
    this.node.scrollTop = this.node.scrollHeight;
  }

  /** Scrolls back to a button that later messages have pushed out of sight. */
  reveal(key) {
    this.follow();
    const [frame, box] = [this.node, key].map((node) => node.getBoundingClientRect());
    if (box.top >= frame.top) return;
    this.following = false;
    this.node.scrollTop -= frame.bottom - box.bottom - frame.height / 4;
  }
}
