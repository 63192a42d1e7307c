// A text box that offers a model's IDs while someone types.

import { h } from "./dom.js";
import { go } from "./server.js";

const PAUSE_MS = 90;

// `onpick` gets an offered ID. Enter on text that wasn't picked submits the form around the box.
export function combobox(view, { name, label, value, placeholder, among = {}, onpick, onoffer = () => {} }) {
  const list = h("ul.offers", { role: "listbox", id: `${name}-offers`, "aria-label": label, hidden: true });
  const input = h("input", {
    name, value, placeholder, role: "combobox", autocomplete: "off", spellcheck: "false",
    "aria-autocomplete": "list", "aria-controls": list.id, "aria-expanded": "false", "data-keep": name,
  });
  let offers = [];
  let active = -1;
  let timer;

  function show(texts, chosen = -1) {
    [offers, active] = [texts, chosen];
    list.replaceChildren(
      ...texts.map((text, index) =>
        h("li", { role: "option", id: `${name}-${index}`, "aria-selected": String(index === active), onmousedown: (event) => pick(event, text) }, text)),
    );
    list.hidden = !texts.length;
    input.setAttribute("aria-expanded", texts.length > 0);
    input.setAttribute("aria-activedescendant", active < 0 ? "" : `${name}-${active}`);
  }

  function pick(event, text) {
    event.preventDefault();
    input.value = text;
    show([]);
    onpick ? onpick(text) : input.form.requestSubmit();
  }

  async function complete() {
    const text = input.value.trim();
    const rows = text ? await view.unlisted("complete", { text, ...among }).then((found) => found.rows, () => []) : [];
    if (text !== input.value.trim() || document.activeElement !== input) return;
    show(rows.map((row) => row.text));
    onoffer(offers[0] ?? null);
  }

  input.addEventListener("input", () => {
    clearTimeout(timer);
    active = -1;
    timer = setTimeout(complete, PAUSE_MS);
  });
  input.addEventListener("blur", () => show([]));
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && offers.length) {
      event.preventDefault();
      show(offers, active < 0 && step < 0 ? offers.length - 1 : (active + step + offers.length) % offers.length);
      onoffer(offers[active]);
    } else if (event.key === "Enter" && active >= 0) pick(event, offers[active]);
    else if (event.key === "Escape") show([]);
  });
  return h("div.field", h("label", h("span", label), input), list);
}

// A form of such boxes, whose values become the page's parameters.
export function searchForm(view, boxes, button, linkOf = (values) => view.link(values)) {
  const onsubmit = (event) => {
    event.preventDefault();
    go(linkOf(Object.fromEntries(new FormData(event.target))));
  };
  const fields = boxes.filter(Boolean).map((box) => combobox(view, { value: view.get(box.name), ...box }));
  return h("form.search", { role: "search", onsubmit }, fields, h("button.primary", { "data-keep": "submit" }, button));
}
