// Splits and joins: tried first, then confirmed, and undone.

import { h, nodes } from "../../dom.js";
import { counted, moment, number } from "../../format.js";
import { go } from "../../server.js";
import { attempt, badge, card, news, paged, quiet, table } from "../../widgets.js";

const MOST_LISTED = 50;

const here = () => location.pathname + location.search;
const named = (id, type) => [h("b", id), h("small", ` ${type}`)];

// Offers to split two IDs that a chain ties, or to join two that none does. `cut` marks links.
export function repair(view, match, steps, cut) {
  const to = view.get("to");
  if (!view.mayWrite || !to || (to === String(match.id) && !steps.length)) return null;
  const action = steps.length ? "split" : "join";
  const asked = { action, id_a: String(match.id), type_a: match.id_type, id_b: to, type_b: view.get("to_type") ?? steps.at(-1)?.to_type };
  const place = h("div.repair", { "aria-live": "polite" });
  const offer = h("button", { onclick: attempt(place, preview) }, steps.length ? "Split these two…" : "Join these two…");

  async function preview() {
    const { refused, sizes } = await view.change("POST", "overrides?dry_run=true", asked);
    const note = h("input", { maxlength: 1000, autocomplete: "off", placeholder: "Note (optional)", "aria-label": "Note" });
    const failure = h("div");
    const buttons = h("div.actions", h("button.primary", `Confirm the ${action}`), h("button", { type: "button", onclick: cancel }, "Cancel"));
    const form = h("form.verdict", { onsubmit: attempt(failure, () => confirm(note.value.trim() || null)) }, note, buttons, failure);
    place.replaceChildren(...nodes(action === "split" ? consequences(refused, sizes) : h("p", "Their clusters would become one."), form));
    cut(refused);
    note.focus();
  }

  function cancel() {
    place.replaceChildren(offer);
    cut([]);
    offer.focus();
  }

  async function confirm(note) {
    const { override_id: id } = await view.change("POST", "overrides", { ...asked, note });
    go(here(), news(h("span", `Override ${id} ${action}s ${match.id} and ${to}.`), undoButton(view, id)));
  }

  place.append(offer);
  return place;
}

const consequences = (refused, [one, other]) => [
  h("p", `This would cut ${counted(refused.length, "link")}, and leave clusters of ${number(one)} and ${counted(other, "ID")}.`),
  h("ul.cuts.short", refused.slice(0, MOST_LISTED).map((link) => h("li", named(link.id_a, link.type_a), " – ", named(link.id_b, link.type_b)))),
  refused.length > MOST_LISTED && quiet(`These are the first ${MOST_LISTED}.`),
];

function undoButton(view, id) {
  const failure = h("span");
  const undo = async () => {
    await view.change("DELETE", `overrides/${id}`);
    go(here(), news(`Override ${id} is withdrawn.`));
  };
  return [h("button.slim", { onclick: attempt(failure, undo), "aria-label": `Undo override ${id}` }, "Undo"), failure];
}

// Those of one cluster, or all.
export async function overrides(view, group) {
  const rows = await view.rows("overrides", { group, page: view.get("overrides") });
  const end = (id, type) => [h("a", { href: view.link({ id, type }) }, id), h("small", ` ${type}`)];
  const list = (page) =>
    table(page, [
      ["Override", (row) => [`${row.override_id} `, badge(row.action)], "whole"],
      ["One ID", (row) => end(row.id_a, row.type_a), "cell"],
      ["The other", (row) => end(row.id_b, row.type_b), "cell"],
      ["Note", (row) => row.note],
      ["Made (UTC)", (row) => moment(row.made_at), "whole"],
      view.mayWrite && ["", (row) => undoButton(view, row.override_id), "number"],
    ]);
  return rows.length > 0 && card("Corrections made by hand", paged(view, "overrides", rows, list));
}
