// The chain between two members of a group.

import { h } from "../../dom.js";
import { card, later, notice, quiet } from "../../widgets.js";
import { filtersOf } from "./queue.js";

const MOST_STEPS = 200;

export const endsOf = (view, match) => ({ id: match.id, type: match.id_type, to: view.get("to"), to_type: view.get("to_type") });
export const askChain = async (view, match) => (view.get("to") ? view.rows("why", endsOf(view, match)) : []);

export function chainLink(view, match, id, type) {
  const isStart = String(id) === String(match.id) && type === match.id_type;
  const kept = { ...filtersOf(view), page: view.get("page"), members: view.get("members") };
  return view.link({ id: match.id, type: match.id_type, ...(isStart ? {} : { to: id, to_type: type }), ...kept });
}

// `beneath` gets the chain's steps, and gives what to do about them.
export const whyCard = (view, match, chain, beneath = () => null) =>
  card("Why", later(view, chain.then((steps) => [describe(view, match, steps), beneath(steps)])));

function describe(view, match, steps) {
  const to = view.get("to");
  if (!to) return quiet("Choose another member, to mark the shortest chain from ", h("b", match.id), " to it.");
  if (to === String(match.id) && !steps.length) return quiet("Those are one and the same.");
  if (!steps.length) return notice(`Nothing ties ${match.id} to ${to}.`);
  const stop = (id, type) => [h("b", id), type && h("small", type)];
  return [
    h("ol.chain.short", h("li", stop(match.id, match.id_type)), steps.slice(0, MOST_STEPS).map((step) => h("li", h("span.via", link(step)), stop(step.to_id, step.to_type)))),
    steps.length > MOST_STEPS && quiet(`These are its first ${MOST_STEPS} steps.`),
  ];
}

// In a cluster, a row's `via` starts with the two IDs, which the list shows anyway.
function link({ via, ...step }) {
  if (!step.from_type) return via.replace("=", " ");
  const ends = `${step.from_type}=${step.from_id}, ${step.to_type}=${step.to_id}`;
  return via.startsWith(ends) ? via.slice(ends.length + 2).replaceAll("=", " ") || "one row" : via;
}
