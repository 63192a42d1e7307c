// What the pages of clusters and rings call things, and the columns that their tables share.

import { h } from "../../dom.js";
import { figure } from "../../format.js";

export const REASONS = {
  placeholder: "a placeholder",
  blocked: "blocked by --block",
  max_links: "over --max-links",
  unique: "some links would break --unique",
};

export const titleOf = (view, group) => `${view.model.group[0].replace(/./, (letter) => letter.toUpperCase())} ${group}`;
export const groupLink = (view, group, more = {}) => view.link({ ...more, group });
export const groupAnchor = (view, group, more) => h("a", { href: groupLink(view, group, more) }, titleOf(view, group));

// A ring's numbers, each as [column, title]: its counts of keys, its measures and its known fraud.
export const figuresOf = ({ model }) => [
  ...model.key_types.map(({ name, count }) => [count, name]),
  ...model.totals.map((name) => [name, name === "known_fraud" ? "known fraud" : name]),
];

export const figureColumns = (view) => figuresOf(view).map(([name, title]) => [title, (row) => figure(row[name] ?? null), "number"]);
