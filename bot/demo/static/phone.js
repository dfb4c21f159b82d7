// One phone on the page, and the people who can hold it.

import { keys } from "./bubble.js";
import { Chat } from "./chat.js";
import { byId, element } from "./dom.js";
import { pickPlace } from "./map.js";
import { pickFiles } from "./photos.js";
import { memory, post, setup, t, translate, upload } from "./server.js";

const roomForEveryMenu = matchMedia("(min-width: 981px) and (min-height: 900px)").matches;

export class Phone {
  #tabs = new Map();
  #shownMenu;
  #popupTimer;
  chats = new Map();

  constructor(kind) {
    this.kind = kind;
    this.isGroup = kind === "group";
    this.parts = setup.cast.filter((part) => (this.isGroup ? part.inGroup : part.phone === kind));
    this.node = byId("phone").content.firstElementChild.cloneNode(true);
    this.node.dataset.phone = kind;
    this.input = this.#find("textarea");
    translate(this.node);
    this.#find("h2").textContent = t(`phone.${kind}`);
    this.input.placeholder = t(this.isGroup ? "group_message" : "message");
    for (const part of this.parts) this.#seat(part);
    this.#wire();
    this.showMenu(kind === setup.phones[0] || roomForEveryMenu);
    this.hold(memory.get(`holder:${kind}`));
  }

  get chat() {
    return this.chats.get(this.#addressOf(this.part));
  }

  /** Hands the phone to one of its people. */
  hold(key) {
    this.part = this.parts.find((part) => part.key === key) ?? this.parts[0];
    memory.set(`holder:${this.kind}`, this.part.key);
    for (const chat of this.chats.values()) chat.node.hidden = chat !== this.chat;
    this.#find(".avatar").textContent = this.isGroup ? "🏛️" : this.part.icon;
    this.#find("header b").textContent = this.isGroup ? t("group") : this.part.name;
    this.#find("header small").textContent = this.isGroup ? t("acting_as", this.part) : this.part.post;
    this.#find(".popup").hidden = true;
    if (!this.isGroup) this.chat.follow();
    this.refresh();
  }

  refresh() {
    if (this.chat.following) this.chat.markSeen();
    this.#find(".newer").hidden = !this.chat.unread;
    for (const [part, tab] of this.#tabs) {
      tab.ariaPressed = part === this.part;
      tab.querySelector(".badge").textContent = (!this.isGroup && this.chats.get(part.address).unread) || "";
    }
    if (this.#shownMenu === this.chat.menu) return;
    this.#shownMenu = this.chat.menu;
    this.#find(".menu").replaceChildren(...keys(this.chat.menu, (button, key) => this.#press(button, key)));
    this.#find(".toggle").hidden = !this.chat.menu.length;
  }

  showMenu(open) {
    this.#find(".menu").hidden = !open;
    this.#find(".toggle").ariaPressed = open;
  }

  /** What a hint points at: the person's tab until they hold the phone, and then the button. */
  target({ part, button }) {
    if (this.part.key !== part) return this.#tabs.get(this.parts.find(({ key }) => key === part));
    const plain = (label) => [
      label,
      label.replace(/\d+/, "…"),
      label.replace(/\s*[（(].*/, ""),
      label.replace(/^\d+-\d+ .* /, ""), // an offer names its case first
    ];
    const fits = ({ textContent }) => plain(textContent).includes(button);
    const labelled = (root) => [...root.querySelectorAll(".keys button")].findLast(fits);
    return labelled(this.chat.node) ?? labelled(this.#find(".menu"));
  }

  reveal(target) {
    if (this.chat.node.contains(target)) this.chat.reveal(target);
    if (this.#find(".menu").contains(target)) this.showMenu(true);
  }

  type(text) {
    this.input.value = text;
    this.input.focus();
  }

  #find(selector) {
    return this.node.querySelector(selector);
  }

  #addressOf(part) {
    return this.isGroup ? setup.group : part.address;
  }

  #seat(part) {
    const tab = element("button", { onclick: () => this.hold(part.key) }, part.tab, element("i", { className: "badge" }));
    tab.dataset.part = part.key;
    this.#tabs.set(part, tab);
    this.#find(".tabs").append(tab);
    const address = this.#addressOf(part);
    if (this.chats.has(address)) return;
    const chat = new Chat(address, (...pressed) => this.#press(...pressed), () => this.refresh());
    this.chats.set(address, chat);
    this.#find(".screen").prepend(chat.node);
  }

  #wire() {
    const composer = this.#find(".composer");
    composer.onsubmit = (event) => {
      event.preventDefault();
      this.#sendTyped();
    };
    this.input.onkeydown = (event) => {
      // While 注音 is being composed Enter only picks the characters. Safari says so by keyCode alone.
      if (event.key !== "Enter" || event.shiftKey || event.isComposing || event.keyCode === 229) return;
      event.preventDefault();
      composer.requestSubmit();
    };
    this.#find(".attach").onclick = () => this.#attach();
    this.#find(".locate").onclick = () => this.#locate();
    this.#find(".toggle").onclick = () => this.showMenu(this.#find(".menu").hidden);
    this.#find(".newer").onclick = () => this.chat.follow();
    this.#find(".popup").onclick = (event) => (event.target.hidden = true);
  }

  get #who() {
    return { part: this.part.key, in_group: this.isGroup };
  }

  /** Resolves to the server's answer, or says on the phone that there was none. */
  async #attempt(request) {
    try {
      return await request;
    } catch {
      this.#popup(t(byId("outage").hidden ? "failed" : "only_texts"));
      return null;
    }
  }

  #say(text) {
    this.chat.follow();
    return this.#attempt(post("say", { ...this.#who, text }));
  }

  async #sendTyped() {
    const text = this.input.value.trim();
    if (!text) return;
    this.input.value = "";
    if (!(await this.#say(text))) this.input.value ||= text;
  }

  async #press(button, key, bubble) {
    if (button.asks) return button.asks === "location" ? this.#locate() : this.#attach();
    if (!button.data) return this.#say(button.label);
    key.ariaBusy = true;
    const answer = await this.#attempt(post("press", { ...this.#who, bubble, data: button.data }));
    key.ariaBusy = false;
    if (answer?.popup) this.#popup(answer.popup);
  }

  async #locate() {
    const [who, place] = [this.#who, await pickPlace()];
    if (!place) return;
    this.chat.follow();
    await this.#attempt(post("pin", { ...who, ...place }));
  }

  async #attach() {
    const [who, files] = [this.#who, await pickFiles()];
    const album = files.length > 1 ? { album: Date.now() } : {};
    for (const [position, file] of files.entries()) {
      if (file.size > setup.largestFile) {
        this.#popup(t("too_large", { name: file.name, most: setup.largestFile / 2 ** 20 }));
        continue;
      }
      this.chat.follow();
      await this.#attempt(upload(file, { ...who, ...album, position, name: file.name }));
    }
  }

  #popup(text) {
    const popup = Object.assign(this.#find(".popup"), { textContent: text, hidden: false });
    clearTimeout(this.#popupTimer);
    this.#popupTimer = setTimeout(() => (popup.hidden = true), 2500 + 100 * text.length);
  }
}
