// A case's place in the queue, and the verdict that moves on to the next.

import { h } from "../../dom.js";
import { counted, moment, number } from "../../format.js";
import { go } from "../../server.js";
import { attempt, badge, card, news, quiet } from "../../widgets.js";
import { filtersOf } from "./queue.js";
import { groupAnchor, groupLink } from "./words.js";

export function caseBar(view, place) {
  const step = (label, group, key) => group !== null && h("a.button", { href: groupLink(view, group, filtersOf(view)), "aria-keyshortcuts": key }, `${label} `, h("kbd", key));
  return h(
    "div.title.casebar",
    h("a", { href: view.link(filtersOf(view)) }, "← The queue"),
    h("span.quiet", `Case ${number(place.place)} of ${number(place.cases)}`),
    h("div.end.actions", step("Previous case", place.previous_id, "k"), step("Next case", place.next_id, "j")),
  );
}

// `place` is a row of the query of that name, if the ring is a case.
export function verdictCard(view, match, place) {
  const since = place?.status === "open" ? ` ${counted(place.open_records, "record")} came since.` : "";
  const earlier = place?.reviewed_at && h("div.earlier", place.note && h("p", place.note), quiet(`Reviewed ${moment(place.reviewed_at)} UTC.${since}`));
  const canJudge = view.mayWrite && view.model.id;
  if (!place && !canJudge) return null;
  const needsId = view.mayWrite && !view.model.id && quiet("A verdict needs a model with --id.");
  return card(["Verdict ", place && badge(place.status)], earlier, needsId, canJudge && form(view, match, place));
}

// A key chooses the verdict and moves to the note, where Enter saves. So no single key closes a case.
function form(view, { ring_id: group }, place) {
  const note = h("input", { name: "note", maxlength: 1000, autocomplete: "off", placeholder: "Note (optional)", "aria-label": "Note" });
  note.addEventListener("keydown", (event) => event.key === "Escape" && note.blur());
  const option = (value, label, key) =>
    h("label.option", { class: value }, h("input", { type: "radio", name: "verdict", value, required: true, "aria-keyshortcuts": key, onclick: (event) => isChosen(event) && note.focus() }), label, h("kbd", key));
  const failure = h("div");
  const onsubmit = attempt(failure, async (event) => {
    const verdict = new FormData(event.target).get("verdict");
    const made = await view.change("POST", "reviews", { ring_id: group, verdict, note: note.value.trim() || null });
    const filters = filtersOf(view);
    const onward = !place ? groupLink(view, group) : place.next_id === null ? view.link(filters) : groupLink(view, place.next_id, filters);
    go(onward, news(h("span", groupAnchor(view, group, filters), `: ${counted(made.records, "record")} marked as ${verdict}.`)));
  });
  return h("form.verdict", { onsubmit }, h("div.options", option("fraud", "Fraud", "f"), option("clear", "Clear", "c")), note, h("button.primary", place ? "Save, and go to the next" : "Save"), failure);
}

// The arrow keys click a radio button too, and must be able to move on.
const isChosen = (event) => !event.isTrusted || event.detail > 0;
