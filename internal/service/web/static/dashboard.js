// The server renders every page. This script keeps it fresh, loads its plots, and sends its requests.
"use strict";

const notice = document.getElementById("notice");
const offline = "The daemon does not answer; this page may be out of date.";

function tell(message) {
  notice.textContent = message;
  notice.hidden = !message;
}

// A plot can take seconds, and a browser has few connections to one server. So plots load one
// after another, which leaves the others to the buttons. An old drawing stays until its successor is there.
let isLoadingPlots = false;
async function loadPlots() {
  if (isLoadingPlots) return;
  isLoadingPlots = true;
  const tried = new Set();
  const isDue = (image) => image.getAttribute("src") !== image.dataset.src && !tried.has(image.dataset.src);
  for (let image; (image = [...document.querySelectorAll("img[data-src]")].find(isDue)); ) {
    const { id, dataset: { src } } = image;
    tried.add(src);
    const drawing = Object.assign(new Image(), { src, id, alt: image.alt });
    if (!(await drawing.decode().then(() => true, () => false))) continue;
    const present = document.getElementById(id);
    if (!present) continue;
    drawing.dataset.src = present.dataset.src;
    present.replaceWith(drawing);
  }
  isLoadingPlots = false;
}

// What the server last sent for each section. The page itself differs by its plots, and by what the reader has opened.
const sent = new Map([...document.querySelectorAll("section[id]")].map((section) => [section.id, section.innerHTML]));

function replace(section) {
  const fresh = document.importNode(section, true);
  for (const image of fresh.querySelectorAll("img[data-src]")) {
    const drawn = document.getElementById(image.id);
    if (!drawn) continue;
    drawn.dataset.src = image.dataset.src;
    image.replaceWith(drawn);
  }
  for (const details of fresh.querySelectorAll("details[id]")) {
    details.open = document.getElementById(details.id)?.open ?? details.open;
  }
  document.getElementById(section.id)?.replaceWith(fresh);
}

let refreshes = 0;
async function refresh() {
  const own = ++refreshes;
  try {
    const response = await fetch(location.origin + location.pathname + location.search);
    if (!response.ok) throw new Error(response.statusText);
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    if (own !== refreshes) return; // a later one knows better
    for (const section of page.querySelectorAll("section[id]")) {
      if (sent.get(section.id) === section.innerHTML) continue;
      sent.set(section.id, section.innerHTML);
      replace(section);
    }
    if (notice.textContent === offline) tell("");
    loadPlots();
  } catch {
    tell(offline);
  }
}

let isPosting = false;
document.addEventListener("click", async ({ target: { dataset }, detail }) => {
  // The second click of a double one may already fall on another button.
  if (!dataset.post || isPosting || detail > 1 || (dataset.confirm && !confirm(dataset.confirm))) return;
  isPosting = true;
  try {
    const response = await fetch(location.origin + dataset.post, { method: "POST" });
    tell(response.ok ? "" : (await response.json()).error);
  } catch {
    tell(offline);
  }
  await refresh();
  isPosting = false;
});

async function upload(file, address) {
  try {
    const response = await fetch(location.origin + address + encodeURIComponent(file.name), { method: "PUT", body: file });
    const answer = await response.json();
    return response.ok ? `added; instances: ${answer.instances}` : `refused: ${answer.error}`;
  } catch {
    return "not sent: the daemon does not answer, or the file is too large";
  }
}

document.querySelector("input[data-put]")?.addEventListener("change", async ({ target }) => {
  for (const file of [...target.files]) {
    const textContent = `${file.name}: ${await upload(file, target.dataset.put)}`;
    document.getElementById("uploaded").append(Object.assign(document.createElement("li"), { textContent }));
  }
  target.value = "";
});

async function poll() {
  if (!document.hidden) await refresh();
  setTimeout(poll, 2000);
}
loadPlots();
if (sent.size > 0) setTimeout(poll, 2000);
