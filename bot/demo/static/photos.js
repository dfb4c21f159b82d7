// Choosing a photo to send, and looking at one.

import { ask, byId, element } from "./dom.js";
import { setup, t } from "./server.js";

const dialog = byId("photo-dialog");
const input = byId("files");
const addressOf = (scene) => `/practice/scenes/${scene}`;

const samples = setup.scenes.map((scene) =>
  element(
    "button",
    { value: scene },
    element("img", { src: addressOf(scene), alt: "", loading: "lazy" }),
    element("span", {}, t(`scene.${scene}`)),
  ),
);
byId("scenes").prepend(...samples);
byId("own-file").onclick = () => input.click();
input.onchange = () => dialog.close();

/** Resolves to the files to send, which may be none. */
export async function pickFiles() {
  input.value = "";
  const scene = await ask(dialog);
  if (!scene) return [...input.files];
  const picture = await (await fetch(addressOf(scene))).blob();
  return [new File([picture], `${scene}.jpg`, { type: picture.type })];
}

export function view(address) {
  byId("viewer").querySelector("img").src = address;
  ask(byId("viewer"));
}
