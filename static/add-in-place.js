// "Add one" opens the other record's form over this one, and then chooses what was added.
// A form in a dialog may open another, as a mixture does for a chemical. Without this, the link opens a new tab.

let dialogsOpened = 0;

// Both forms have a field called "name", and a label must reach its own.
function makeIdsUnique(root, prefix) {
  for (const element of root.querySelectorAll("*")) {
    for (const name of ["id", "for", "aria-describedby"].filter((attribute) => element.hasAttribute(attribute))) {
      element.setAttribute(name, element.getAttribute(name).replace(/\S+/g, `${prefix}$&`));
    }
    if (element.getAttribute("href")?.startsWith("#")) element.hash = prefix + element.hash.slice(1);
    if (element.content) makeIdsUnique(element.content, prefix);
  }
}

function showForm(dialog, page) {
  const main = page.querySelector("main");
  main.querySelectorAll(".crumbs, aside, [name=another]").forEach((element) => element.remove());
  main.querySelector("h1").id = "title";
  makeIdsUnique(main, `${dialog.id}-`);
  dialog.replaceChildren(...main.children);
  dialog.querySelectorAll("form").forEach(showVariants);
  htmx.process(dialog);
  dialog.dispatchEvent(new Event("ventbook:shown", { bubbles: true }));
  if (!dialog.open) dialog.showModal();
  (dialog.querySelector("[data-focus]") ?? dialog.querySelector("input:not([type=hidden]), select"))?.focus();
}

// Offer the new record in the field that asked for it, or in each of its lines, and choose it there.
function choose(link, { record, name }) {
  const area = link.closest("[data-lines], .field");
  const inLines = (root) => [...root.querySelectorAll("select")];
  const asked = (select) => select.name.replace(/-\d+-/, "-__prefix__-") === link.dataset.adds;
  const blank = area.querySelector("template")?.content;
  if (blank && inLines(area).filter(asked).every((select) => select.value)) addLine(area);
  const selects = inLines(area).filter(asked);
  for (const select of [...selects, ...(blank ? inLines(blank).filter(asked) : [])]) select.add(new Option(name, record));
  const target = blank ? selects.find((select) => !select.value) : selects[0];
  target.value = record;
  for (const type of ["input", "change"]) target.dispatchEvent(new Event(type, { bubbles: true }));
  target.focus();
}

async function load(dialog, link, address, options) {
  const response = await fetch(address, options).catch(() => null);
  const page = new DOMParser().parseFromString((await response?.text()) ?? "", "text/html");
  const added = response?.redirected && page.querySelector("[data-record]");
  if (added) {
    dialog.close();
    choose(link, added.dataset);
  } else if (response?.ok && !response.redirected) {
    dialog.dataset.address = address;
    showForm(dialog, page);
  } else {
    const notice = Object.assign(document.createElement("p"), { className: "notice error", role: "alert" });
    notice.textContent = "Ventbook did not answer, or you were signed out. Sign in again in another tab, then try again here.";
    dialog.prepend(notice);
    if (!dialog.open) dialog.showModal();
  }
}

function openDialog(link) {
  const dialog = Object.assign(document.createElement("dialog"), { id: `dialog${++dialogsOpened}` });
  dialog.setAttribute("aria-labelledby", `${dialog.id}-title`);
  dialog.addEventListener("close", () => dialog.remove());
  dialog.addEventListener("click", (event) => {
    if (!event.target.matches("[data-cancel]")) return;
    event.preventDefault();
    dialog.close();
  });
  dialog.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (dialog.ariaBusy === "true") return;
    dialog.ariaBusy = "true";
    const values = new FormData(event.target);
    const posts = event.target.getAttribute("method") === "post"; // A field may be named "method".
    if (posts) await load(dialog, link, dialog.dataset.address, { method: "POST", body: values });
    else await load(dialog, link, `${link.pathname}?${new URLSearchParams(values)}`);
    dialog.ariaBusy = "false";
  });
  document.body.append(dialog);
  load(dialog, link, link.href);
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-adds]");
  if (!link) return;
  event.preventDefault();
  openDialog(link);
});
