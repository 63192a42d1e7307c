// How large the groups are, and the largest of them.

import { h } from "../../dom.js";
import { moment, number } from "../../format.js";
import { badge, card, histogram, meter, paged, stats, table } from "../../widgets.js";
import { total } from "../overview.js";
import { figureColumns, groupAnchor } from "./words.js";

export async function largest(view) {
  const [bands, rows] = await Promise.all([view.rows("sizes"), view.rows("largest", { page: view.get("page") })]);
  const { group: names, member, kind, time } = view.model;
  const biggest = bands.at(-1)?.largest ?? 0;
  const size = (row) => [meter(row.size / biggest), number(row.size)];
  const columns =
    kind === "rings"
      ? [
          ["Ring", (row) => groupAnchor(view, row.ring_id), "whole"],
          ["Records", size, "whole"],
          ...figureColumns(view),
          time && ["Latest (UTC)", (row) => moment(row.last_time), "whole"],
          ["Decision", (row) => badge(row.decision)],
        ]
      : [["Cluster", (row) => groupAnchor(view, row.cluster_id), "whole"], ["IDs", size, "whole"], ["Base", (row) => row.base_id], ["Type", (row) => row.base_type]];
  const figures = stats([names[1], number(total(bands, "groups"))], [`${member}s`, number(total(bands, "members"))], ["largest", number(biggest)]);
  return [
    h("section.card.summary", { class: `colour-${view.model.colour}` }, figures, histogram(bands, names)),
    card(`Largest ${names[1]}`, paged(view, "page", rows, (page) => table(page, columns))),
  ];
}
