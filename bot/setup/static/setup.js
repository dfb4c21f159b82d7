// The pages work as plain forms. This keeps their `data-live` parts up to date, and shows that a form is busy.

const drawn = new Map([...document.querySelectorAll("[data-live]")].map((part) => [part.id, part.innerHTML]));
let busy = false;

async function refresh() {
  let page = null;
  try {
    const answer = await fetch(location.href, { headers: { "X-Refresh": "1" } });
    if (answer.ok) page = new DOMParser().parseFromString(await answer.text(), "text/html");
  } catch {
    // Set-up has been closed.
  }
  if (!busy) {
    document.getElementById("closed").hidden = Boolean(page);
    for (const part of page?.querySelectorAll("[data-live]") ?? []) {
      if (drawn.has(part.id) && drawn.get(part.id) !== part.innerHTML) {
        drawn.set(part.id, part.innerHTML);
        document.getElementById(part.id).replaceWith(part);
      }
    }
  }
  setTimeout(refresh, 1000);
}

addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (busy || (question && !confirm(question))) return event.preventDefault();
  busy = true;
  event.submitter?.classList.add("busy");
});
addEventListener("pageshow", (event) => event.persisted && location.reload());
setTimeout(refresh, 1000);
