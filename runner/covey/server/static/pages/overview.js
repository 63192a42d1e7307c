// The models, their freshness and their runs.

import { h } from "../dom.js";
import { ago, counted, duration, moment, number, shortened } from "../format.js";
import { ask, go } from "../server.js";
import { badge, card, heading, histogram, notice, table } from "../widgets.js";

export const total = (bands, column) => bands.reduce((sum, band) => sum + band[column], 0);

export async function overview(workspace, viewOf) {
  if (!workspace.models.length) {
    return [heading("Overview"), notice("This workspace has no models. Build one with the covey command, and it will appear here.")];
  }
  const views = workspace.models.map(viewOf);
  const [states, sizes, runs] = await Promise.all([
    ask("/api/models"),
    Promise.all(views.map((view) => view.rows("sizes").catch(() => []))),
    Promise.all(views.map((view) => view.rows("runs"))),
  ]);
  const behind = states.filter(({ state }) => state === "stale" || state === "broken").length;
  const summary = `${counted(states.length, "model")} in ${workspace.title}, ${behind ? `${number(behind)} out of date` : "none out of date"}.`;
  const failure = h("div");
  return [
    heading("Overview", summary, workspace.may_write && refreshButton(failure)),
    failure,
    h("div.tiles", views.map((view, at) => tile(view, states.find(({ name }) => name === view.model.name), sizes[at]))),
    card("Latest runs", runsTable(runs.flat().sort((a, b) => b.run_id - a.run_id).slice(0, 12))),
  ];
}

function refreshButton(failure) {
  const onclick = async ({ target }) => {
    target.textContent = "Refreshing…";
    try {
      await ask("/api/refresh", { method: "POST" });
      go("/");
    } catch (error) {
      failure.replaceChildren(notice(error.message, "bad"));
      target.textContent = "Refresh";
    }
  };
  return h("button.end", { onclick, "data-keep": "refresh" }, "Refresh");
}

function tile(view, { name, kind, source, state, reason, last_run: run }, bands) {
  const groups = total(bands, "groups");
  const { colour, group, member } = view.model;
  const members = member ? ` of ${counted(total(bands, "members"), member)}` : "";
  return h(
    "section.card.tile",
    { class: `colour-${colour}` },
    h("div.title", h("h2", h("a", { href: view.link() }, name)), h("span.kind", kind), h("span.end", badge(state))),
    h("p.figure", h("b", number(groups)), ` ${group[groups === 1 ? 0 : 1]}${members}`),
    histogram(bands, group),
    reason && h("p.reason", reason),
    h("p.quiet", "From ", h("code", shortened(source, 48)), `, ${ago(run.started_at)}, in ${duration(run.seconds)}`),
  );
}

const runsTable = (runs) =>
  table(runs, [
    ["Run", (run) => run.run_id, "number"],
    ["Model", (run) => h("a", { href: `/models/${run.model}` }, run.model)],
    ["Mode", (run) => run.mode],
    ["Reason", (run) => run.reason],
    ["Source rows", (run) => number(run.source_rows), "number"],
    ["Time", (run) => duration(run.seconds), "number"],
    ["Started (UTC)", (run) => moment(run.started_at)],
  ]);
