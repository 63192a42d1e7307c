// The parts that several pages share.

import { h, nodes } from "./dom.js";
import { compact, counted, number } from "./format.js";

export const heading = (title, subtitle, ...beside) =>
  h("header.heading", h("div.title", h("h1", title), beside), subtitle && h("p", subtitle));

export const notice = (text, tone = "") => h("p.notice", { class: tone, role: tone ? "alert" : "status" }, text);
export const badge = (word) => h("span.badge", { class: word }, word);
export const card = (title, ...content) => h("section.card", title && h("h2", title), content);
export const stats = (...pairs) =>
  h("dl.stats", pairs.filter(Boolean).map(([name, value]) => h("div", h("dt", name), h("dd", value))));

export const quiet = (...text) => h("p.quiet", text);
export const news = (...content) => h("div.news", { role: "status" }, content, h("button.plain", { "aria-label": "Dismiss", onclick: ({ target }) => target.parentNode.remove() }, "×"));

// A part of the page that may come after the rest, or fail without it.
export function later(view, content) {
  const place = h("div.panel", h("p.quiet.loading", "Loading…"));
  const failed = (error) => notice(error.message, "bad");
  view.panels.push(content.catch(failed).then((found) => place.replaceChildren(...nodes(found))));
  return place;
}

// A handler that runs `work` once at a time, and shows in `place` why it failed.
export function attempt(place, work) {
  let isBusy = false;
  return async (event) => {
    event.preventDefault();
    if (isBusy) return;
    const control = event.submitter ?? event.currentTarget;
    isBusy = true;
    control.setAttribute("aria-disabled", true);
    try {
      await work(event);
    } catch (error) {
      place.replaceChildren(notice(error.message, "bad"));
    }
    isBusy = false;
    control.removeAttribute("aria-disabled");
  };
}

// `options` are [value, text].
export const choice = (label, name, options, chosen) =>
  h("label.field.choice", h("span", label), h("select", { name, "data-keep": name }, options.map(([value, text]) => h("option", { value, selected: value === (chosen ?? "") }, text))));

// A command to copy, with its words quoted for a shell.
export const command = (...words) =>
  h("code.command", words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${String(word).replaceAll("'", "'\\''")}'`)).join(" "));

// `columns` are [title, cell of a row, class].
export function table(rows, columns) {
  const shown = columns.filter(Boolean);
  const head = h("tr", shown.map(([title, , style]) => h("th", { scope: "col", class: style }, title)));
  const body = rows.map((row) => h("tr", shown.map(([, cell, style]) => h("td", { class: style }, cell(row)))));
  return h("div.scroll", h("table", h("thead", head), h("tbody", body)));
}

// Draws one page of rows. A query returns one row too many where another page follows.
export function paged(view, name, rows, draw) {
  const page = Number(view.get(name));
  const link = (label, to) => h("a.button", { href: view.linkWith({ [name]: to || null }), "data-keep": name + label }, label);
  const hasMore = rows.length > view.pageRows;
  return [
    draw(rows.slice(0, view.pageRows)),
    (page > 0 || hasMore) &&
      h("div.pager", page > 0 && link("Previous", page - 1), h("span", `Page ${number(page + 1)}`), hasMore && link("Next", page + 1)),
  ];
}

export const meter = (share) => h("span.meter", h("i", { style: { width: `${Math.max(2, Math.min(1, share) * 100)}%` } }));

// Bars of the `sizes` query, on a logarithmic scale so that the rare large groups show.
export function histogram(bands, [noun, plural]) {
  if (!bands.length) return h("p.quiet", `No ${plural}.`);
  const tallest = Math.log1p(Math.max(...bands.map((band) => band.groups)));
  const bars = [];
  for (let band = bands[0].band; band <= bands.at(-1).band; band++) {
    const groups = bands.find((found) => found.band === band)?.groups ?? 0;
    const [low, high] = [Math.floor(2 ** (band - 1)) + 1, 2 ** band];
    const title = `${counted(groups, noun, plural)} of size ${low === high ? low : `${number(low)} to ${number(high)}`}`;
    const range = low === high ? low : high <= 64 && bands.at(-1).band < 8 ? `${low}–${high}` : `≤${compact(high)}`;
    const bar = h("i", { style: { height: `${(Math.log1p(groups) / tallest) * 64}px` } });
    bars.push(h("li", { title, "aria-label": title }, h("b", groups ? compact(groups) : ""), bar, h("span", range)));
  }
  return h("figure.histogram", h("ol", { class: bars.length > 9 && "crowded" }, bars), h("figcaption", `${plural} by size, log scale`));
}

export function sqlPanel(statements, open) {
  if (!statements.length) return null;
  const text = statements.map((statement) => `${statement};`).join("\n\n");
  const tokens = text.split(/(--.*|'(?:[^']|'')*'|"(?:[^"]|"")*")/);
  const coloured = tokens.map((token, index) => (index % 2 && token[0] !== '"' ? h(token[0] === "'" ? "b" : "i", token) : token));
  const copy = h("button", { onclick: () => navigator.clipboard.writeText(text).then(() => (copy.textContent = "Copied")) }, "Copy");
  return h("details.sql", { open }, h("summary", "The SQL behind this view"), navigator.clipboard && copy, h("pre", { tabindex: 0 }, coloured));
}
