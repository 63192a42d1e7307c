// Nested communities as a tree of named branches, with the chosen community's nodes beside it.

import { searchForm } from "../combobox.js";
import { h, roving, svg } from "../dom.js";
import { counted, number, shortened } from "../format.js";
import { graph } from "../graph.js";
import { go } from "../server.js";
import { card, later, notice, paged, quiet, stats, table } from "../widgets.js";

const [MOST_CRUMBS, MOST_INDENTS] = [5, 8];

export async function density(view) {
  const form = searchForm(view, [{ name: "id", label: "Node", placeholder: "Find a node's deepest community" }], "Search");
  const id = view.get("id");
  const [node] = id ? await view.rows("find", { id }) : [];
  const chosenId = view.get("community") ?? node?.community_id ?? null;
  const rows = await view.rows("tree", { community: chosenId });
  if (!rows.length) return [form, notice(chosenId === null ? "There are no communities." : `There is no community ${chosenId}.`)];
  const [around, inside] = [rows.filter((row) => row.is_around), rows.filter((row) => !row.is_around)];
  const branch = inside.reduce((best, row) => (row.size > best.size ? row : best));
  const chosen = branch.steps.find((step) => step.community_id === Number(chosenId)) ?? branch.steps[0];
  const deepest = Math.max(1, ...rows.map((row) => row.steps.at(-1).max_level));
  const depth = (level) => Math.log1p(level) / Math.log1p(deepest + 1);
  const shade = (level) => `color-mix(in oklch, var(--deep) ${Math.round(100 * depth(level + 1) ** 2)}%, var(--shallow))`;
  const part = inside.length < inside[0].total && h("b", `Drawing only the largest ${number(inside.length)} of ${number(inside[0].total)} branches. `);
  return [
    form,
    id && !node && notice(`${view.model.name} has no node "${id}".`),
    node?.community_id === null && notice(`"${id}" has no edge, so no community holds it.`),
    h(
      "section.card",
      crumbs(view, around, chosenId !== null && branch),
      tree(view, inside, depth, shade),
      quiet(part, "A branch is named for its most linked nodes. Its shape runs over the levels at which it holds, and thins as nodes leave. Choose one to zoom in."),
    ),
    details(view, branch, chosen, shade, id),
  ];
}

const levels = (least, most) => (least === most ? number(least) : `${number(least)}–${number(most)}`);
const nameOf = ({ names, size }, most = 3) => names.slice(0, most).map((name) => shortened(name, 28)).join(", ") + (size > Math.min(most, names.length) ? ", …" : "");

function crumbs(view, around, chosen) {
  const name = (row) => `${nameOf(row, 1)} (${number(row.size)})`;
  const link = (row) => h("a", { href: view.link({ community: row.branch_id }) }, name(row));
  const steps = [h("a", { href: view.link() }, "All"), around.length > MOST_CRUMBS && "…", ...around.slice(-MOST_CRUMBS).map(link)];
  const shown = chosen ? [...steps, h("b", name(chosen))] : [h("b", "All communities")];
  return h("ol.crumbs", { "aria-label": "Zoom out", "data-subject": `branch ${chosen.branch_id}` }, shown.filter(Boolean).map((step) => h("li", step)));
}

function tree(view, rows, depth, shade) {
  const indents = new Map();
  const largest = Math.max(...rows.map((row) => row.size));
  const branches = rows.map((row) => {
    indents.set(row.branch_id, (indents.get(row.parent_id) ?? -1) + 1);
    const href = view.link({ community: row.branch_id });
    const last = row.steps.at(-1);
    const indent = Math.min(MOST_INDENTS, indents.get(row.branch_id));
    return h(
      "a",
      { href, "data-keep": href, title: row.length > 1 && `${number(row.length)} communities, each inside the one before`, style: { "--indent": indent } },
      h("span.name", { class: indent > 0 && "inner" }, nameOf(row)),
      h("span.number", row.length > 1 ? `${number(row.size)} → ${number(last.size)} nodes` : counted(row.size, "node")),
      shape(row, largest, depth, shade),
      h("small.number", `level ${levels(row.steps[0].min_level, last.max_level)}`),
    );
  });
  const element = h("div.tree", { role: "group", "aria-label": "The tree of communities" }, branches);
  roving(element, branches);
  return element;
}

// A bar for each community of a branch: along its levels, on a log scale, and as thick as it is large.
function shape({ steps }, largest, depth, shade) {
  const bars = steps.map((step, at) => {
    const [from, to] = [depth(step.min_level), depth(steps[at + 1]?.min_level ?? step.max_level + 1)];
    const height = Math.max(0.12, Math.sqrt(step.size / largest));
    return svg("rect", { x: from, width: to - from + 0.002, y: (1 - height) / 2, height, style: { fill: shade(step.max_level) } });
  });
  return svg("svg", { viewBox: "0 0 1 1", preserveAspectRatio: "none", "aria-hidden": "true" }, bars);
}

// Moves along the communities that a branch has folded together.
function slider(view, { steps }, chosen) {
  const told = (step) => `level ${levels(step.min_level, step.max_level)}: ${counted(step.size, "node")}`;
  const output = h("output", told(chosen));
  const input = h("input", {
    type: "range", min: 0, max: steps.length - 1, value: steps.indexOf(chosen), "data-keep": "level", "aria-label": "Level",
    oninput: () => (output.textContent = told(steps[input.value])),
    onchange: () => go(view.link({ community: steps[input.value].community_id })),
  });
  return h("div.slider", h("small", "Looser"), input, h("small", "Tighter"), output);
}

function details(view, branch, chosen, shade, id) {
  const community = chosen.community_id;
  const figures = stats(["nodes", number(chosen.size)], ["level", levels(chosen.min_level, chosen.max_level)], ["weight", number(chosen.weight)]);
  const list = (rows) => table(rows, [["Node", (node) => h("a", { href: view.link({ id: node.id }) }, node.id)], ["Level", (node) => number(node.level), "number"]]);
  const members = view.rows("members", { community, page: view.get("page") }).then((rows) => h("div.tall", paged(view, "page", rows, list)));
  return h(
    "div.split",
    h("section.card", h("div.title", h("h2", `Community ${community}`), h("div.end", figures)), branch.steps.length > 1 && slider(view, branch, chosen), later(view, drawing(view, chosen, shade, id))),
    card("Nodes", later(view, members)),
  );
}

async function drawing(view, { community_id: community, size }, shade, id) {
  const drawn = await view.rows("graph", { community });
  const nodes = drawn.map((node) => ({
    ...node, colour: shade(node.level), strong: String(node.id) === id, href: view.link({ id: node.id }), title: `${node.id}, level ${node.level}`,
  }));
  const isThinned = drawn.some((node) => node.links.length < node.links_in_all);
  const left = [drawn.length < size && `the deepest ${number(drawn.length)} of ${counted(size, "node")}`, isThinned && "each node's two heaviest edges"].filter(Boolean);
  return graph(nodes, {
    label: "The community's nodes and edges",
    legend: [...new Set([drawn.at(-1).level, drawn[0].level])].map((level) => [`level ${number(level)}`, shade(level)]),
    caption: left.length > 0 && h("b", `Drawing only ${left.join(", and ")}.`),
  });
}
