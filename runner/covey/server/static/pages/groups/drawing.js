// A group's graph: whole if it is small, and otherwise by its most linked values or around a chain.

import { h } from "../../dom.js";
import { counted, number, shortened } from "../../format.js";
import { colour, graph } from "../../graph.js";
import { card, command, later, quiet, table } from "../../widgets.js";
import { chainLink, endsOf } from "./why.js";

const LARGE = 200;
const FEWEST_HUB_LINKS = 5;

// Returns the `element`, a card of `guards` for a large group, and `cut` to mark links on it.
export function drawing(view, match, group, chain, key) {
  const hubs = match.size > LARGE && view.rows("hubs", { group });
  const isOutline = hubs && !view.get("to") && !view.get("near");
  const figure = isOutline ? hubs.then((rows) => outline(view, match, rows)) : around(view, match, chain, key);
  return {
    element: later(view, figure),
    guards: hubs && card("What holds it together", later(view, hubs.then((rows) => guards(view, rows.filter((row) => row.link_count))))),
    cut: (links) => figure.then((drawn) => drawn.cut(links.map((link) => [`${link.type_a}=${link.id_a}`, `${link.type_b}=${link.id_b}`]))),
  };
}

// How the nodes look. In a ring, records have no type, and keys are squares.
function styled(view, match, rows) {
  const isRings = view.model.kind === "rings";
  const present = [...new Set(rows.map((row) => row.type))].sort();
  const types = isRings ? [null, ...view.model.key_types.map(({ name }) => name)] : present;
  const fill = (type) => colour(isRings && type !== null ? 1 + ((types.indexOf(type) - 1) % 7) : types.indexOf(type));
  const isKey = (type) => isRings && type !== null;
  return {
    nodes: rows.map((row) => ({
      ...row, colour: fill(row.type), square: isKey(row.type), title: `${row.type ?? "record"}: ${row.id}`,
      href: !isKey(row.type) && chainLink(view, match, row.id, row.type ?? undefined),
    })),
    legend: types.filter((type) => present.includes(type)).map((type) => [isKey(type) ? `shared ${type}` : (type ?? "record"), fill(type), isKey(type)]),
  };
}

async function around(view, match, chain, key) {
  const [rows, steps] = await Promise.all([view.rows("graph", endsOf(view, match)), chain]);
  const { nodes, legend } = styled(view, match, rows);
  nodes.forEach((node, at) => (node.strong = key ? node.square && node.id === key : at === 0));
  const byName = new Map(rows.map((row) => [row.node, row]));
  const keyOf = (step) => byName.get(`=${step.to_id}`)?.links.find((name) => `${byName.get(name).type}=${byName.get(name).id}` === step.via);
  const stops = steps.flatMap((step) => (step.to_type ? [`${step.to_type}=${step.to_id}`] : [keyOf(step), `=${step.to_id}`]));
  const [members, noun] = [nodes.filter((node) => !node.square).length, view.model.member];
  return graph(nodes, {
    label: `The ${view.model.group[0]} and its links`,
    path: steps.length ? [rows[0].node, ...stops] : [],
    legend,
    isLow: nodes.length < 40,
    caption: members < match.size ? h("b", `Drawing only the nearest ${number(members)} of ${counted(match.size, noun)}.`) : `Choose any ${noun} to see why it is here.`,
  });
}

function outline(view, match, rows) {
  const { nodes, legend } = styled(view, match, rows);
  const named = nodes.map((node) =>
    node.link_count ? { ...node, strong: true, weight: node.link_count, label: `${shortened(node.id, 22)} (${number(node.link_count)})` } : { ...node, label: "" },
  );
  const near = h("a", { href: view.linkWith({ near: 1 }) }, `Draw those near ${shortened(match.id, 22)}`);
  const caption = [h("b", `Drawing only the most linked values of ${counted(match.size, view.model.member)}, with a few around each. `), near];
  return graph(named, { label: `The ${view.model.group[0]}'s most linked values`, legend, caption });
}

function guards(view, hubs) {
  const list = table(hubs.slice(0, 6), [["Value", (hub) => [h("small", `${hub.type} `), hub.id]], ["Links", (hub) => number(hub.link_count), "number"]]);
  const culprits = hubs.filter((hub) => hub.link_count >= Math.max(FEWEST_HUB_LINKS, hubs[0].link_count / 10));
  if (!culprits.length) return [hubs.length > 0 && list, quiet("No single value holds it together. covey density finds its tight parts.")];
  const set = (...words) => command("covey", "set", view.file, view.model.name, ...words);
  return [
    list,
    quiet("If these tie strangers together, block the first, or set a limit below their links:"),
    set("--block", `${hubs[0].type}=${hubs[0].id}`),
    set("--max-links", Math.floor(culprits.at(-1).link_count / 2)),
  ];
}
