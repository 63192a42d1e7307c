// One ring, with all that a verdict on it needs.

import { h } from "../../dom.js";
import { counted, figure, moment, number } from "../../format.js";
import { badge, card, later, paged, quiet, stats, table } from "../../widgets.js";
import { drawing } from "./drawing.js";
import { filtersOf } from "./queue.js";
import { caseBar, verdictCard } from "./verdict.js";
import { askChain, chainLink, whyCard } from "./why.js";
import { REASONS, figureColumns, figuresOf } from "./words.js";

export async function ring(view, match, key) {
  const group = match.ring_id;
  const isCase = match.decision !== "allow" && view.has("cases");
  const chain = askChain(view, match);
  const picture = drawing(view, match, group, chain, key);
  const rows = later(view, sourceRows(view, match));
  const [place] = isCase ? await view.rows("place", { ...filtersOf(view), group }) : [];
  const figures = stats(["records", number(match.size)], ...figuresOf(view).map(([name, title]) => [title, figure(match[name] ?? null)]));
  const title = h("div.title", { "data-subject": `ring ${group}` }, h("h2", `Ring ${group}`), badge(match.decision), match.rule && h("code", match.rule));
  return [
    place && caseBar(view, place),
    h(
      "div.split",
      h("div.stack", card(null, title, figures, match.last_time && later(view, timeline(view, match)), picture.element), picture.guards),
      h("div.stack", verdictCard(view, match, place), whyCard(view, match, chain), card("Keys", later(view, keys(view, group)))),
    ),
    card(counted(match.size, "record"), rows),
    view.has("decisions") && card("Decisions as they were given", later(view, decisions(view, group))),
  ];
}

async function timeline(view, { ring_id: group, first_time: first, last_time: last }) {
  if (first === last) return quiet(`At ${moment(first)} UTC.`);
  const used = await view.rows("timeline", { group });
  if (!used.length) return null;
  const most = Math.max(...used.map((slot) => slot.records));
  const bars = used.map(({ slot, slots, records, frauds, first_time: time }) => {
    const title = `From ${moment(time)}: ${counted(records, "record")}${frauds ? `, ${number(frauds)} known to be fraud` : ""}`;
    const style = { left: `${(100 * slot) / slots}%`, width: `${100 / slots}%`, height: `${Math.max(12, (100 * records) / most)}%`, "--fraud": `${(100 * frauds) / records}%` };
    return h("li", { title, "aria-label": title, style });
  });
  const seconds = (Date.parse(last) - Date.parse(first)) / 1000;
  const [unit, length] = [["day", 86400], ["hour", 3600], ["minute", 60]].find(([, each]) => seconds >= 2 * each) ?? ["second", 1];
  const red = used.some((slot) => slot.frauds) ? "; known fraud is red" : "";
  const caption = h("figcaption", h("span", moment(first)), h("span", `over ${counted(Math.round(seconds / length), unit)}${red}`), h("span", moment(last)));
  return h("figure.timeline", h("ol", { "aria-label": "Timeline" }, bars), caption);
}

async function keys(view, group) {
  const rows = await view.rows("keys", { group, page: view.get("keys") });
  const value = (row) => [h("small", `${row.key_type} `), h("a", { href: view.link({ q: row.value }) }, row.value), row.reason && h("small", ` (excluded: ${REASONS[row.reason]})`)];
  const list = (page) => table(page, [["Key", value], ["Records", (row) => number(row.records), "number"]]);
  return rows.length ? h("div.short.keylist", paged(view, "keys", rows, list)) : quiet("It has no keys.");
}

async function sourceRows(view, match) {
  const page = view.get("page");
  const record = (row) => h("a", { href: chainLink(view, match, row.id), "data-keep": `member ${row.id}` }, row.id);
  let [rows, failure] = [[], null];
  try {
    rows = await view.rows("rows", { group: match.ring_id, page });
  } catch (error) {
    failure = error.message;
  }
  if (!rows.length) {
    const list = (found) => table(found, [["Record", record], match.last_time && ["Time (UTC)", (row) => moment(row.event_time)]]);
    return [quiet(failure ?? "The source no longer has these rows."), paged(view, "page", await view.rows("members", { id: match.id, page }), list)];
  }
  const isNumber = (at) => rows.every((row) => /^(-?\d+(\.\d+)?)?$/.test(row.cells[at] ?? ""));
  const columns = rows[0].names.map((name, at) => name !== view.model.id && [name, (row) => row.cells[at], isNumber(at) ? "number" : "cell"]);
  const first = [view.model.id ?? "Record", (row) => [record(row), row.is_fraud && [" ", badge("fraud")]], "whole"];
  return h("div.rows", paged(view, "page", rows, (found) => table(found, [first, ...columns])));
}

async function decisions(view, group) {
  const rows = await view.rows("decisions", { group, page: view.get("decided") });
  const columns = [
    ["Record", (row) => row.record_id, "whole"],
    ["Decided (UTC)", (row) => moment(row.decided_at), "whole"],
    ["Decision", (row) => [badge(row.decision), row.rule && h("code", row.rule)], "whole"],
    ["Records", (row) => number(row.size), "number"],
    ...figureColumns(view),
  ];
  return rows.length ? h("div.decisions", paged(view, "decided", rows, (page) => table(page, columns))) : quiet("None of its records was decided by the server.");
}
