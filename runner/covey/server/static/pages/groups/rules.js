// Tries a rule on each ring as it stood when a record arrived. Nothing is changed.

import { h } from "../../dom.js";
import { counted, moment, number, share } from "../../format.js";
import { ask, go, url } from "../../server.js";
import { badge, card, command, later, quiet, stats, table } from "../../widgets.js";
import { figureColumns, figuresOf } from "./words.js";

export async function rules(view) {
  const { name, halt, review } = view.model;
  const set = (...words) => command("covey", "set", view.file, name, ...words);
  if (!view.has("arrivals")) return card("Try a rule", quiet("A rule is tried on each ring as it stood when a record arrived. To keep those:"), set("--arrivals"));
  const rule = view.get("try");
  const input = h("input.code", { value: rule, placeholder: "size >= 5", spellcheck: "false", autocomplete: "off", "data-keep": "try" });
  const onsubmit = (event) => {
    event.preventDefault();
    go(view.linkWith({ try: input.value }));
  };
  const backtest = (given) => ask(url(`/api/${name}/backtest`, given));
  const columns = ["size", ...figuresOf(view).map(([column]) => column), "first_time", "last_time"];
  return [
    card(
      null,
      h("form.search", { onsubmit }, h("label.field.long", h("span", "Rule, as --halt takes it"), input), h("button.primary", { "data-keep": "try it" }, "Try it")),
      quiet("It may use ", h("code", columns.join(", ")), "."),
      rule && later(view, backtest({ halt: rule }).then((found) => outcome(view, found, set("--halt", rule)))),
    ),
    halt.length + review.length > 0 && card("The model's own rules", later(view, backtest().then((found) => standing(view, found)))),
  ];
}

function outcome(view, { scores: [score], records, frauds, warnings, latest_hits: hits }, adopt) {
  const columns = [
    ["Record", (row) => [h("a", { href: view.link({ id: row.record_id }) }, row.record_id), row._is_fraud && [" ", badge("fraud")]], "whole"],
    ["Arrived (UTC)", (row) => moment(row.event_time), "whole"],
    ["Records", (row) => number(row.size), "number"],
    ...figureColumns(view),
  ];
  const caught = score.true_positives !== null && ["of them fraud", number(score.true_positives)];
  return [
    h("div.summary.scores", stats(["hits", number(score.fired)], caught, ["precision", share(score.precision)], ["recall", share(score.recall)])),
    quiet(`Of ${counted(records, "arrival")}, ${number(frauds)} proved to be fraud.`),
    warnings.map((warning) => h("p.reason", warning)),
    view.mayWrite && [quiet("To adopt it:"), adopt],
    hits.length > 0 && [h("h3", "Its latest hits, with each ring as it stood then"), h("div.short", table(hits, columns))],
  ];
}

const standing = (view, { scores }) =>
  table(scores, [
    ["Decision", (row) => badge(row.decision)],
    ["Rule", (row) => (row.decision === "any" ? row.rule : h("a", { href: view.linkWith({ try: row.rule }) }, h("code", row.rule))), "cell"],
    ["Hits", (row) => number(row.fired), "number"],
    ["Precision", (row) => share(row.precision), "number"],
    ["Recall", (row) => share(row.recall), "number"],
  ]);
