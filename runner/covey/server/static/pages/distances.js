// Two nodes: the route between them, and the look-alikes of each.

import { searchForm } from "../combobox.js";
import { h } from "../dom.js";
import { counted, number, percent } from "../format.js";
import { colour, graph } from "../graph.js";
import { card, meter, notice, stats, table } from "../widgets.js";

const MOST_STOPS = 200;

export async function distances(view) {
  const boxes = [{ name: "a", label: "From", placeholder: "A node" }, { name: "b", label: "To", placeholder: "Another node" }];
  const form = searchForm(view, boxes, "Find the route");
  const asked = [...new Set([view.get("a"), view.get("b")].filter(Boolean))];
  const found = await Promise.all(asked.map((id) => view.rows("node", { id })));
  const unknown = asked.filter((_, at) => !found[at].length);
  if (unknown.length) return [form, unknown.map((id) => notice(`${view.model.name} has no node "${id}".`))];
  const [top, ...alike] = await Promise.all([
    view.get("a") && view.get("b") ? pair(view, view.get("a"), view.get("b")) : important(view, asked[0]),
    ...asked.map((id) => lookAlikes(view, id)),
  ]);
  return [form, asked.length === 1 ? [alike, top] : [top, alike.length > 0 && h("div.halves", alike)]];
}

async function important(view, start) {
  const rows = await view.rows("important");
  const link = (node) => view.link(start ? { a: start, b: node.id } : { a: node.id });
  return card(
    ["The most important nodes ", h("small", start ? `Choose one, for the route from ${start}.` : "Choose one to start from.")],
    table(rows, [
      ["Node", (node) => h("a", { href: link(node) }, node.id)],
      ["PageRank", (node) => [meter(node.importance / rows[0].importance), node.importance.toPrecision(3)], "whole"],
      ["Edges", (node) => number(node.degree), "number"],
      ["Component", (node) => node.component_id, "number"],
    ]),
  );
}

async function pair(view, a, b) {
  const [[measures], route, drawn] = await Promise.all(["measures", "route", "graph"].map((query) => view.rows(query, { a, b })));
  const { distance, lower_bound: least, is_exact: isExact } = measures;
  const figures = stats(
    [isExact ? "distance" : `distance, at least ${number(least)}`, distance === null ? "–" : number(distance)],
    ["alike by links", percent(measures.label_similarity)],
    ["by neighbours", percent(measures.neighbourhood_similarity)],
  );
  const title = h("div.title", { "data-subject": true }, h("h2", "Route"), h("div.end", figures));
  if (!route.length) return h("section.card", title, notice(`No route ${isExact ? "leads" : "was found"} from ${a} to ${b}.`));
  const fill = (step) => (step === null ? "var(--faint)" : colour(0));
  const drawing = graph(drawn.map((node) => ({ ...node, colour: fill(node.step), href: view.link({ a, b: node.id }) })), {
    label: "The route and the nodes beside it",
    path: route.map((stop) => stop.id),
    legend: [["on the route", fill(0)], ["some neighbours", fill(null)]],
    caption: route.length > MOST_STOPS ? h("b", `Drawing only the route's first ${MOST_STOPS} nodes.`) : "Choose any node to go there instead.",
  });
  const stops = h("ol.chain.short", route.slice(0, MOST_STOPS).map((stop) => h("li", h("b", stop.id))));
  const most = Math.max(...measures.paths.map((band) => band.path_count));
  const paths = table(measures.paths, [
    ["Hops", (band) => (band.min_length === band.max_length ? band.min_length : `${band.min_length}–${band.max_length}`)],
    ["Paths", (band) => [meter(band.path_count / most), `${band.is_exact ? "" : "at least "}${number(band.path_count)}`], "whole"],
  ]);
  return h(
    "div.split",
    h("section.card", title, drawing),
    h("div.stack", card(route.length > MOST_STOPS ? "First hops" : counted(route.length - 1, "hop"), stops), measures.paths.length > 0 && card("Paths", paths)),
  );
}

async function lookAlikes(view, id) {
  const rows = await view.rows("alike", { id });
  const list = table(rows, [
    ["Node", (row) => h("a", { href: view.link({ a: id, b: row.id }) }, row.id)],
    ["Alike", (row) => [meter(row.similarity), percent(row.similarity)], "whole"],
  ]);
  return card(`Look-alikes of ${id}`, rows.length ? list : h("p.quiet", "No other node has links like its own."));
}
