// The queue of cases: filtered, sorted, paged and exported in SQL.

import { h } from "../../dom.js";
import { moment, number, shortened } from "../../format.js";
import { download, go, url } from "../../server.js";
import { attempt, badge, choice, paged, quiet, stats, table } from "../../widgets.js";
import { figureColumns, figuresOf, groupLink } from "./words.js";

// The parameters that say which queue a case was opened from.
export const filtersOf = (view) => Object.fromEntries(["status", "decision", "rule", "sort", "measure", "least"].map((name) => [name, view.get(name)]));

export async function queue(view) {
  const filters = filtersOf(view);
  const [tallies, cases] = await Promise.all([view.rows("flagged"), view.rows("cases", { ...filters, page: view.get("page") })]);
  const count = (status, decision) =>
    number(tallies.filter((row) => row.status === status && (!decision || row.decision === decision)).reduce((sum, row) => sum + row.cases, 0));
  const failure = h("div");
  const save = () => download(url(`/explore/${view.model.name}/cases.csv`, filters), `${view.model.name}_cases.csv`);
  return h(
    "section.card",
    h(
      "div.title",
      stats(["open, halted", count("open", "halt")], ["open, to review", count("open", "review")], ["found fraud", count("fraud")], ["cleared", count("clear")]),
      h(
        "div.end.actions",
        h("button", { onclick: attempt(failure, save) }, "Download CSV"),
        cases.length > 0 && h("a.button.primary", { href: groupLink(view, cases[0].ring_id, filters), "aria-keyshortcuts": "j" }, "Open the first ", h("kbd", "j")),
      ),
    ),
    failure,
    filterForm(view, filters),
    cases.length ? paged(view, "page", cases, (rows) => caseTable(view, rows, filters)) : quiet(Object.values(filters).some(Boolean) ? "No case fits these filters." : "No case is open."),
  );
}

function filterForm(view, filters) {
  const apply = (event) => {
    event.preventDefault();
    const values = Object.fromEntries(new FormData(event.currentTarget));
    go(view.link({ ...values, sort: filters.sort }));
  };
  const rules = [...new Set([...view.model.halt, ...view.model.review])];
  return h(
    "form.search.filters",
    { onchange: apply, onsubmit: apply },
    choice("Status", "status", [["", "open"], ["fraud", "fraud"], ["clear", "clear"], ["any", "any"]], filters.status),
    choice("Decision", "decision", [["", "any"], ["halt", "halt"], ["review", "review"]], filters.decision),
    rules.length > 1 && choice("Rule", "rule", [["", "any"], ...rules.map((rule) => [rule, shortened(rule, 40)])], filters.rule),
    choice("Measure", "measure", [["size", "records"], ...figuresOf(view)], filters.measure),
    h("label.field.choice", h("span", "At least"), h("input", { name: "least", type: "number", step: "any", value: filters.least, "data-keep": "least" })),
  );
}

function caseTable(view, cases, filters) {
  const sorting = (name, title) => {
    const arrow = { [name]: " ↑", [`-${name}`]: " ↓" }[filters.sort];
    const sort = filters.sort === `-${name}` ? name : `-${name}`;
    return h("a.sort", { href: view.link({ ...filters, sort }), class: arrow && "sorted", "data-keep": `sort ${name}` }, title, arrow);
  };
  const figures = figuresOf(view);
  return table(cases, [
    [sorting("ring_id", "Ring"), (row) => h("a", { href: groupLink(view, row.ring_id, filters) }, `Ring ${row.ring_id}`), "whole"],
    [sorting("decision", "Decision"), (row) => h("span", { title: row.rule }, badge(row.decision))],
    [sorting("size", "Records"), (row) => number(row.size), "number"],
    ...figureColumns(view).map(([title, ...rest], at) => [sorting(figures[at][0], title), ...rest]),
    view.model.time && [sorting("last_time", "Latest (UTC)"), (row) => moment(row.last_time), "whole"],
    filters.status
      ? [sorting("status", "Status"), (row) => [badge(row.status), row.note && h("small", ` ${shortened(row.note, 40)}`)], "whole"]
      : [sorting("rule", "Rule"), (row) => h("code.quiet", shortened(row.rule, 40)), "whole"],
  ]);
}
