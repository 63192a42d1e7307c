// What recent runs changed, what the guards excluded, and what was corrected by hand.

import { h } from "../../dom.js";
import { moment, number } from "../../format.js";
import { go } from "../../server.js";
import { badge, card, choice, later, paged, quiet, table } from "../../widgets.js";
import { overrides } from "./repair.js";
import { REASONS, groupAnchor, titleOf } from "./words.js";

const EVENTS = ["merge", "split", "new", "grown", "shrunk", "delete"];

export async function changes(view) {
  const isRings = view.model.kind === "rings";
  const events = [["", "any"], ...[...EVENTS, ...(isRings ? ["decision"] : [])].map((event) => [event, event])];
  const filter = h("form.end", { onchange: ({ target }) => go(view.linkWith({ event: target.value, page: null })) }, choice("Event", "event", events, view.get("event")));
  return [
    h("section.card.changes", h("div.title", h("h2", "Changes in recent runs"), filter), later(view, changed(view, isRings))),
    card("Values that were excluded", later(view, excluded(view))),
    !isRings && later(view, overrides(view)),
  ];
}

async function changed(view, isRings) {
  const rows = await view.rows("changes", { event: view.get("event"), page: view.get("page") });
  if (!rows.length) return quiet(view.get("event") ? "No run has made such a change." : "Nothing has changed since the first build.");
  const decision = ({ decision_before: before, decision_after: after }) => [before && before !== after && [badge(before), " → "], after ? badge(after) : "–"];
  const columns = [
    ["Run", (row) => [`${row.run_id} `, h("small", moment(row.started_at))], "whole"],
    [titleOf(view, ""), (row) => (row.event === "delete" ? titleOf(view, row.group_id) : groupAnchor(view, row.group_id)), "whole"],
    ["Event", (row) => badge(row.event === "delete" ? "deleted" : row.event)],
    ["Size", (row) => `${number(row.size_before)} → ${number(row.size_after)}`, "whole"],
    isRings && ["Decision", decision, "whole"],
  ];
  return paged(view, "page", rows, (page) => table(page, columns));
}

async function excluded(view) {
  const rows = await view.rows("excluded", { page: view.get("aside") });
  const columns = [
    ["Value", (row) => h("a", { href: view.link({ q: row.id }) }, row.id)],
    ["Type", (row) => row.id_type, "whole"],
    ["Why", (row) => REASONS[row.reason]],
    ["Would have linked", (row) => number(row.link_count), "number"],
  ];
  return rows.length ? paged(view, "aside", rows, (page) => table(page, columns)) : quiet("No value was excluded.");
}
