// What the page knows from the server, and how it speaks to it.

async function request(path, options) {
  const response = await fetch(`/practice/${path}`, options);
  if (!response.ok) throw new Error(`${path}: ${response.status}`);
  return response.json();
}

export const setup = await request("setup");

export const poll = (since) => request(`state?room=${setup.room}&since=${since}`);

export const post = (act, details = {}) => request(act, { method: "POST", body: JSON.stringify(details) });

export const upload = (file, details) =>
  request(`attach?${new URLSearchParams(details)}`, { method: "POST", body: file });

export function t(key, values = {}) {
  const known = { township: setup.township, mention: setup.mention, ...values };
  return setup.words[key].replace(/\{(\w+)\}/g, (_, name) => known[name]);
}

export function translate(root) {
  for (const node of root.querySelectorAll("[data-word]")) node.textContent = t(node.dataset.word);
  for (const node of root.querySelectorAll("[data-label]")) node.title = node.ariaLabel = t(node.dataset.label);
}

export function timeFormat(options) {
  return new Intl.DateTimeFormat(setup.language, { timeZone: setup.timezone, hourCycle: "h23", ...options });
}

/** What this tab remembers across a reload, until the room starts over. */
export const memory = {
  get: (key) => JSON.parse(sessionStorage.getItem(`${setup.room}:${key}`)),
  set: (key, value) => sessionStorage.setItem(`${setup.room}:${key}`, JSON.stringify(value)),
};
