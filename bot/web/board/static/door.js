// Takes the code out of the address, and trades it for a session when a person presses the button.

const [form, input] = ["form", "input"].map((tag) => document.querySelector(tag));

function takeCode() {
  if (location.hash.length > 1) input.value = location.hash.slice(1);
  history.replaceState(null, "", location.pathname);
}

form.onsubmit = async (event) => {
  event.preventDefault();
  // With no referrer a browser may hide the origin too, and the server reads from it whether this is https.
  const request = { method: "POST", body: input.value, referrerPolicy: "strict-origin" };
  const response = await fetch("enter", request).catch(() => null);
  if (response?.ok) return location.reload();
  document.getElementById("refused").hidden = response?.status !== 401;
  document.getElementById("failed").hidden = response?.status === 401;
};

addEventListener("hashchange", takeCode);
takeCode();
