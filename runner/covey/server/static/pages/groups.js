// Clusters and rings: the largest and the flagged, or one group with a chain marked in it.

import { searchForm } from "../combobox.js";
import { h } from "../dom.js";
import { counted, moment, number } from "../format.js";
import { colour, graph } from "../graph.js";
import { badge, card, histogram, meter, notice, paged, stats, table } from "../widgets.js";
import { total } from "./overview.js";

const MOST_STEPS = 200;

export async function groups(view) {
  const isRings = view.model.kind === "rings";
  const id = view.get("id");
  const boxes = [
    { name: "id", label: isRings ? "Record or key" : "ID", placeholder: isRings ? "A record's ID, or a key's value" : "Any ID" },
    { name: "to", label: "Why is it tied to…", placeholder: isRings ? "Another record (optional)" : "Another ID (optional)" },
  ];
  const linkOf = (values) => view.link({ ...values, type: values.id === id ? view.get("type") : null });
  return [searchForm(view, boxes, "Search", linkOf), await (id ? found(view, id, isRings) : lists(view, isRings))];
}

async function lists(view, isRings) {
  const [bands, largest, flagged] = await Promise.all([
    view.rows("sizes"),
    view.rows("largest", { page: view.get("page") }),
    isRings ? view.rows("flagged", { page: view.get("flagged") }) : [],
  ]);
  const names = view.model.group;
  const biggest = bands.at(-1)?.largest ?? 0;
  const list = (rows) => (isRings ? ringTable(view, rows, biggest) : clusterTable(view, rows, biggest));
  const tallies = ["halt", "review"].flatMap((decision) => {
    const row = flagged.find((ring) => ring.decision === decision);
    return row ? [`${number(row.alike)} to ${decision}`] : [];
  });
  const figures = stats([names[1], number(total(bands, "groups"))], [isRings ? "records" : "IDs", number(total(bands, "members"))], ["largest", number(biggest)]);
  return [
    h("section.card.summary", { class: `colour-${view.model.colour}` }, figures, histogram(bands, names)),
    flagged.length > 0 && card(["Flagged rings ", h("small", tallies.join(", "))], paged(view, "flagged", flagged, list)),
    card(`Largest ${names[1]}`, paged(view, "page", largest, list)),
  ];
}

const keyTypes = (ring) => Object.keys(ring).filter((name) => name.endsWith("_count")).map((name) => name.slice(0, -6));
const sized = (size, biggest) => [meter(size / biggest), number(size)];

const ringTable = (view, rings, biggest) =>
  table(rings, [
    ["Ring", (ring) => h("a", { href: view.link({ id: ring.root_id }) }, `Ring ${ring.ring_id}`), "whole"],
    ["Records", (ring) => sized(ring.size, biggest), "whole"],
    ...keyTypes(rings[0] ?? {}).map((type) => [type, (ring) => number(ring[`${type}_count`]), "number"]),
    rings.some((ring) => ring.last_time) && ["Latest (UTC)", (ring) => moment(ring.last_time), "whole"],
    ["Decision", (ring) => [badge(ring.decision), ring.rule && h("code", ring.rule)]],
  ]);

const clusterTable = (view, clusters, biggest) =>
  table(clusters, [
    ["Cluster", (row) => h("a", { href: view.link({ id: row.base_id, type: row.base_type }) }, `Cluster ${row.cluster_id}`), "whole"],
    ["IDs", (row) => sized(row.size, biggest), "whole"],
    ["Base", (row) => row.base_id],
    ["Type", (row) => row.base_type],
  ]);

async function found(view, id, isRings) {
  const matches = await view.rows("find", { id, type: view.get("type") });
  if (matches.length === 1 && !matches[0].reason) return group(view, matches[0], isRings);
  const holders = isRings ? await view.rows("holders", { id }) : [];
  if (holders.length === 1) return group(view, { ...holders[0], id: holders[0].root_id }, true, id);
  if (holders.length) return card("The largest rings that hold this key", ringTable(view, holders, holders[0].size));
  if (!matches.length) return notice(`${view.model.name} has no ${isRings ? "record or linking key" : "ID"} "${id}".`);
  const place = (row) =>
    row.reason ? `Excluded: ${row.reason}` : h("a", { href: view.linkWith({ type: row.id_type }) }, `Cluster ${row.cluster_id}, of ${counted(row.size, "ID")}`);
  return card(`"${id}"`, table(matches, [["Type", (row) => row.id_type], ["Cluster", place]]));
}

async function group(view, match, isRings, key) {
  const asked = { id: match.id, type: match.id_type };
  const to = view.get("to") && { to: view.get("to"), to_type: view.get("to_type") };
  const [members, chain, drawn] = await Promise.all([
    view.rows("members", { ...asked, page: view.get("page") }),
    to ? view.rows("why", { ...asked, ...to }) : [],
    view.rows("graph", { ...asked, ...to }),
  ]);
  const chainTo = (id, type) => view.link({ ...asked, ...(String(id) === String(match.id) && type === match.id_type ? {} : { to: id, to_type: type }) });
  const title = isRings ? `Ring ${match.ring_id}` : `Cluster ${match.cluster_id}`;
  const drawing = (isRings ? ringGraph : clusterGraph)(match, drawn, chain, chainTo, key);
  const memberTable = (rows) =>
    table(rows, [
      [isRings ? "Record" : "ID", (row) => h("a", { href: chainTo(row.id, row.id_type), "data-keep": `member ${row.id_type} ${row.id}` }, row.id)],
      isRings ? match.last_time && ["Time (UTC)", (row) => moment(row.event_time), "whole"] : ["Type", (row) => row.id_type],
    ]);
  const figures = isRings
    ? stats(["records", number(match.size)], ...keyTypes(match).map((type) => [type, number(match[`${type}_count`])]))
    : stats(["IDs", number(match.size)], ["base", match.base_id]);
  return h(
    "div.split",
    h("section.card", h("div.title", { "data-subject": true }, h("h2", title), isRings && badge(match.decision), match.rule && h("code", match.rule), h("div.end", figures)), drawing),
    h("div.stack", card("Why", why(match, to, chain, isRings)), card(counted(match.size, isRings ? "record" : "member"), h("div.short", paged(view, "page", members, memberTable)))),
  );
}

function caption(drawn, size, noun) {
  if (drawn >= size) return `Choose any ${noun} to see why it is here.`;
  return h("b", `Drawing only the nearest ${number(drawn)} of ${counted(size, noun)}.`);
}

function clusterGraph(match, drawn, chain, chainTo) {
  const types = [...new Set(drawn.map((node) => node.type))].sort();
  const nodes = drawn.map((node, at) => ({
    ...node, colour: colour(types.indexOf(node.type)), strong: at === 0, href: chainTo(node.id, node.type), title: `${node.type}: ${node.id}`,
  }));
  return graph(nodes, {
    label: "The cluster's IDs and their links",
    path: chain.length ? [drawn[0].node, ...chain.map((step) => `${step.to_type}=${step.to_id}`)] : [],
    legend: types.map((type, at) => [type, colour(at)]),
    caption: caption(drawn.length, match.size, "ID"),
  });
}

function ringGraph(match, drawn, chain, chainTo, key) {
  const types = keyTypes(match);
  const fill = (type) => (type === null ? colour(0) : colour(1 + (types.indexOf(type) % 7)));
  const nodes = drawn.map((node, at) => ({
    ...node, colour: fill(node.type), square: node.type !== null, title: `${node.type ?? "record"}: ${node.id}`,
    strong: key ? node.type !== null && node.id.toLowerCase() === key.toLowerCase() : at === 0,
    href: node.type === null && chainTo(node.id),
  }));
  const byName = new Map(drawn.map((node) => [node.node, node]));
  const keyOf = (step) => byName.get(`=${step.to_id}`)?.links.find((name) => `${byName.get(name).type}=${byName.get(name).id}` === step.via);
  return graph(nodes, {
    label: "The ring's records and the keys that they share",
    path: chain.length ? [drawn[0].node, ...chain.flatMap((step) => [keyOf(step), `=${step.to_id}`])] : [],
    legend: [["record", fill(null)], ...types.filter((type) => drawn.some((node) => node.type === type)).map((type) => [`shared ${type}`, fill(type), true])],
    caption: caption(drawn.filter((node) => node.type === null).length, match.size, "record"),
  });
}

function why(match, to, chain, isRings) {
  if (!to) return h("p.quiet", "Choose another member, to mark the shortest chain from ", h("b", match.id), " to it.");
  if (to.to === String(match.id) && !chain.length) return h("p.quiet", "Those are one and the same.");
  if (!chain.length) return notice(`Nothing ties ${match.id} to ${to.to}.`);
  // A cluster's `via` starts with the two IDs, which the list shows anyway.
  const link = (step) =>
    isRings ? step.via.replace("=", " ") : step.via.slice(`${step.from_type}=${step.from_id}, ${step.to_type}=${step.to_id}, `.length).replaceAll("=", " ") || "one row";
  const stop = (id, type) => [h("b", id), type && h("small", type)];
  return [
    h("ol.chain.short", h("li", stop(match.id, match.id_type)), chain.slice(0, MOST_STEPS).map((step) => h("li", h("span.via", link(step)), stop(step.to_id, step.to_type)))),
    chain.length > MOST_STEPS && h("p.quiet", `These are its first ${MOST_STEPS} steps.`),
  ];
}
