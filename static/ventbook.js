// Small conveniences. Every form still works without them.

// A field with data-when="type=a|b ground=c" shows only while each switch is shown and has such a value.
function showVariants(form) {
  for (const element of form.querySelectorAll("[data-when]")) {
    element.hidden = !element.dataset.when.split(" ").every((condition) => {
      const [name, values] = condition.split("=");
      const control = form.elements[name];
      return control && values.split("|").includes(control.value) && !control.closest("[hidden]");
    });
  }
}

function addLine(lines) {
  const total = lines.querySelector(`[name="${lines.dataset.lines}-TOTAL_FORMS"]`);
  const row = lines.querySelector("template").innerHTML;
  const body = lines.querySelector("tbody");
  body.insertAdjacentHTML("beforeend", row.replaceAll("__prefix__", total.value).replaceAll("__number__", ++total.value));
  body.lastElementChild.querySelector("input, select").focus();
}

// After a record was added in another tab, offer it here without losing what was typed.
async function refreshChoices(name) {
  const page = new DOMParser().parseFromString(await (await fetch(location.href)).text(), "text/html");
  const everywhere = (root) => [root, ...[...root.querySelectorAll("template")].map((each) => each.content)];
  const selects = (root) => everywhere(root).flatMap((each) => [...each.querySelectorAll("select")]);
  const fresh = selects(page).find((select) => select.name === name);
  for (const select of selects(document)) {
    if (fresh && select.name.replace(/-\d+-/, "-__prefix__-") === name) {
      const chosen = select.value;
      select.innerHTML = fresh.innerHTML;
      select.value = chosen;
    }
  }
}

const awaited = new Set();
window.addEventListener("focus", () => awaited.forEach(refreshChoices));
document.addEventListener("change", (event) => event.target.form && showVariants(event.target.form));
document.addEventListener("click", (event) => {
  if (event.target.matches("[data-add-line]")) addLine(event.target.closest("[data-lines]"));
  if (event.target.dataset.refreshes) awaited.add(event.target.dataset.refreshes);
});

for (const form of document.forms) showVariants(form);
document.querySelector("[data-focus]")?.focus();
if (matchMedia("(max-width: 56rem)").matches) document.querySelector("[data-folds-when-narrow]")?.removeAttribute("open");
