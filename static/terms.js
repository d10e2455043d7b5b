// Help beside each regulatory term: its first use on a page opens the glossary's entry in place.

(async () => {
  const { glossary, terms: address } = document.currentScript.dataset;
  const { terms } = await fetch(address).then((response) => response.json()).catch(() => ({}));
  if (!terms) return;
  const anyTerm = new RegExp(`\\b(?:${terms.map((term) => term.words).sort((a, b) => b.length - a.length).join("|")})\\b`, "gi");
  const meaning = (words) => terms.filter((term) => new RegExp(`^(?:${term.words})$`, "i").test(words));
  // Names that people typed are mostly links, headings of the page and cells, and are not the rule's words.
  const leftAlone = "a, button, select, textarea, summary, code, h1, td, nav, .tag, .unseen, .notice, .timeline, .help, .filters, .formula, [data-no-terms], #api-reference";

  function linkTo(words) {
    const link = Object.assign(document.createElement("a"), { className: "term", href: `${glossary}#${meaning(words)[0].slug}` });
    link.dataset.words = words;
    link.ariaHasPopup = "dialog";
    return link;
  }

  function mark(root) {
    const marked = new Set([...root.querySelectorAll(".term")].map((link) => link.hash));
    const isNew = (link) => !marked.has(link.hash) && marked.add(link.hash);
    // A click on a label must reach its field, so the help stands after it.
    for (const label of root.querySelectorAll(".field > label:not(.filters *)")) {
      const words = label.textContent.match(anyTerm)?.[0];
      if (!words || label.nextElementSibling?.matches(".term")) continue;
      const link = Object.assign(linkTo(words), { textContent: "?", ariaLabel: `What “${words}” means` });
      marked.add(link.hash);
      label.after(link);
    }
    const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
    for (let text = walker.nextNode(); text; text = walker.nextNode()) {
      if (text.parentElement.closest(`${leftAlone}, label, details:not([open])`)) continue;
      for (const found of text.data.matchAll(anyTerm)) {
        const link = linkTo(found[0]);
        if (!isNew(link)) continue;
        const words = text.splitText(found.index);
        words.splitText(found[0].length);
        words.replaceWith(link);
        link.append(words);
        walker.currentNode = words;
        break;
      }
    }
  }

  function explain(link) {
    const box = Object.assign(document.createElement("div"), { className: "meaning", popover: "auto", role: "dialog", tabIndex: -1, ariaLabel: link.dataset.words });
    for (const term of meaning(link.dataset.words)) {
      const text = document.createElement("p");
      text.append(Object.assign(document.createElement("strong"), { textContent: term.name }), term.meaning, " ");
      text.insertAdjacentHTML("beforeend", term.citation);
      box.append(text);
    }
    (link.closest("dialog") ?? document.body).append(box);
    box.addEventListener("toggle", (event) => event.newState === "closed" && box.remove());
    box.addEventListener("keydown", (event) => {
      const leaving = event.key === "Tab" && (event.shiftKey ? event.target === box : event.target === box.lastChild.lastChild);
      if (!leaving && event.key !== "Escape") return;
      event.preventDefault();
      box.hidePopover();
      link.focus();
    });
    box.showPopover();
    const { left, top, bottom } = link.getBoundingClientRect();
    const fitsBelow = bottom + box.offsetHeight + 8 < innerHeight;
    box.style.left = `${scrollX + Math.max(8, Math.min(left, innerWidth - box.offsetWidth - 24))}px`;
    box.style.top = `${scrollY + (fitsBelow ? bottom + 6 : Math.max(8, top - box.offsetHeight - 6))}px`;
    box.focus();
  }

  document.addEventListener("click", (event) => {
    if (!event.target.matches(".term")) return;
    event.preventDefault();
    explain(event.target);
  });
  document.addEventListener("ventbook:shown", (event) => mark(event.target));
  document.addEventListener("htmx:afterSettle", (event) => event.target.id === "live" && mark(document.querySelector("main")));
  mark(document.querySelector("main"));
})();
