// Clusters and rings: the search, the tabs, and which page of `groups/` the URL asks for.

import { searchForm } from "../combobox.js";
import { h } from "../dom.js";
import { changes } from "./groups/changes.js";
import { cluster } from "./groups/cluster.js";
import { largest } from "./groups/largest.js";
import { queue } from "./groups/queue.js";
import { ring } from "./groups/ring.js";
import { rules } from "./groups/rules.js";
import { search } from "./groups/search.js";

export async function groups(view) {
  const isRings = view.model.kind === "rings";
  const id = view.get("id");
  const boxes = [
    { name: "id", value: id ?? view.get("q"), label: "Find", placeholder: isRings ? "A ring's number, a record or a key" : "A cluster's number or an ID" },
    { name: "to", label: "Why is it tied to…", placeholder: isRings ? "Another record (optional)" : "Another ID (optional)", among: { members: true } },
  ];
  const linkOf = (values) => view.link(values.to ? { ...values, type: values.id === id ? view.get("type") : null } : { q: values.id });
  const form = searchForm(view, boxes, "Search", linkOf);
  const hasCases = view.has("cases") && view.model.halt.length + view.model.review.length > 0;
  const pages = [
    hasCases && ["cases", "Cases", queue],
    ["largest", `Largest ${view.model.group[1]}`, largest],
    isRings && ["rules", "Try a rule", rules],
    ["changes", "Changes", changes],
  ].filter(Boolean);
  const isAsked = ["id", "q", "group"].some((name) => view.get(name));
  const open = isAsked ? null : (pages.find(([name]) => name === view.get("tab")) ?? pages[0]);
  const tab = (page, at) => h("a", { href: view.link({ tab: at ? page[0] : null }), "aria-current": page === open && "page", "data-keep": `tab ${page[0]}` }, page[1]);
  return [h("div.toolbar", form, h("div.tabs", pages.map(tab))), await (open ? open[2](view) : search(view, isRings ? ring : cluster))];
}
