// The server renders every page. This script keeps it fresh, and sends the buttons' requests.
"use strict";

const notice = document.getElementById("notice");
const offline = "The daemon does not answer; this page may be out of date.";

function tell(message) {
  notice.textContent = message;
  notice.hidden = !message;
}

// Only sections that changed are replaced, and only once their images have
// loaded, so that the page neither flickers nor jumps.
async function refresh() {
  try {
    const response = await fetch(location.origin + location.pathname + location.search);
    if (!response.ok) throw new Error(response.statusText);
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    for (const section of page.querySelectorAll("section[id]")) {
      if (document.getElementById(section.id)?.innerHTML === section.innerHTML) continue;
      const fresh = document.importNode(section, true);
      await Promise.allSettled([...fresh.querySelectorAll("img")].map((image) => image.decode()));
      document.getElementById(section.id)?.replaceWith(fresh);
    }
    if (notice.textContent === offline) tell("");
  } catch {
    tell(offline);
  }
}

document.addEventListener("click", async ({ target: { dataset } }) => {
  if (!dataset.post || (dataset.confirm && !confirm(dataset.confirm))) return;
  try {
    const response = await fetch(location.origin + dataset.post, { method: "POST" });
    tell(response.ok ? "" : (await response.json()).error);
  } catch {
    tell(offline);
  }
  await refresh();
});

async function poll() {
  if (!document.hidden) await refresh();
  setTimeout(poll, 2000);
}
if (document.querySelector("section[id]")) setTimeout(poll, 2000);
