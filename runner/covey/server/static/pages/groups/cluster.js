// One cluster: its graph, its profile beside its rows, and the means to repair it.

import { h } from "../../dom.js";
import { counted, number, shortened } from "../../format.js";
import { card, later, paged, quiet, stats, table } from "../../widgets.js";
import { drawing } from "./drawing.js";
import { overrides, repair } from "./repair.js";
import { askChain, chainLink, whyCard } from "./why.js";

const TOTALS = ["sum", "min", "max"]; // Rules whose value no row is expected to have.

export async function cluster(view, match) {
  const group = match.cluster_id;
  const chain = askChain(view, match);
  const picture = drawing(view, match, group, chain);
  const figures = stats(["IDs", number(match.size)], ["base", match.base_id]);
  return [
    h(
      "div.split",
      h(
        "div.stack",
        h("section.card", h("div.title", { "data-subject": `cluster ${group}` }, h("h2", `Cluster ${group}`), h("div.end", figures)), picture.element),
        picture.guards,
      ),
      h(
        "div.stack",
        whyCard(view, match, chain, (steps) => repair(view, match, steps, picture.cut)),
        card(counted(match.size, "member"), later(view, members(view, match))),
      ),
    ),
    card("Profile and rows", later(view, sideBySide(view, group))),
    later(view, overrides(view, group)),
  ];
}

async function members(view, match) {
  const rows = await view.rows("members", { id: match.id, type: match.id_type, page: view.get("members") });
  const isStart = (row) => String(row.id) === String(match.id) && row.id_type === match.id_type;
  const start = (row) => view.linkWith({ id: row.id, type: row.id_type, group: null, q: null, to: null, to_type: null });
  const list = (page) =>
    table(page, [
      ["ID", (row) => [h("a", { href: chainLink(view, match, row.id, row.id_type), "data-keep": `member ${row.id_type} ${row.id}` }, row.id), h("small", ` ${row.id_type}`)]],
      ["", (row) => (isStart(row) ? h("small", "the start") : h("a.small", { href: start(row), "aria-label": `Start from ${row.id}` }, "start here")), "number"],
    ]);
  return h("div.short.members", paged(view, "members", rows, list));
}

// A line for each column of the source: the profile's value, and then each row's.
async function sideBySide(view, group) {
  const rows = await view.rows("rows", { group, page: view.get("page") });
  if (!rows.length) return quiet("No row of the source belongs to this cluster.");
  const [{ names, spreads, profile, total }] = rows;
  const lines = names.map((name, at) => {
    const chosen = profile.filter(({ column }) => column === name);
    const standard = chosen.find(({ rule }) => !TOTALS.includes(rule));
    const { commonest, different } = spreads[at];
    // Where every row has a value of its own, as with a row's number or time, none stands out.
    const isCompared = standard || (!chosen.length && (different < total || total === 2));
    return { name, at, chosen, usual: isCompared && different > 1 ? (standard?.value ?? commonest) : null };
  });
  const fields = profile.filter(({ column }) => !names.includes(column)).map((one) => ({ name: one.column, at: -1, chosen: [one], usual: null }));
  const cell = (row) => ({ at, usual }) => {
    const value = row.cells[at] ?? "";
    const differs = usual !== null && value.trim() !== "" && value.trim() !== usual.trim();
    return h(differs ? "mark" : "span", { title: value }, shortened(value, 60));
  };
  const first = Number(view.get("page")) * view.pageRows + 1;
  const draw = (page) =>
    table([...lines, ...fields], [
      ["Column", (line) => line.name, "field-name"],
      profile.length > 0 && ["Profile", (line) => line.chosen.map(({ value, rule }) => h("div", h("b", shortened(value ?? "–", 60)), h("small", ` ${rule}`))), "profile"],
      ...page.map((row, at) => [`Row ${number(first + at)}`, cell(row), "whole"]),
    ]);
  const marked = profile.length ? "differs from the profile, or else from its column's commonest" : "differs from its column's commonest. --profile adds a profile";
  return [h("div.compared", paged(view, "page", rows, draw)), quiet(`${counted(total, "row")}. A `, h("mark", "marked"), ` value ${marked}.`)];
}
