// Topics to browse, the strongest associations, and a tag box that suggests while someone types.

import { combobox } from "../combobox.js";
import { h, nodes } from "../dom.js";
import { counted, number } from "../format.js";
import { colour, graph } from "../graph.js";
import { go } from "../server.js";
import { card, meter, notice, paged, stats, table } from "../widgets.js";

export async function topics(view) {
  const tags = [...new Set(view.parameters.getAll("tags"))].filter(Boolean);
  const topic = view.get("topic");
  const [box, chosen, associations, found] = await Promise.all([
    tagBox(view, tags),
    topic && oneTopic(view, topic, tags),
    view.rows("associations", { tags }),
    view.rows("browse", { tags, page: view.get("page") }),
  ]);
  const tiles = (rows) => h("div.tiles", rows.map((row) => tile(view, row, tags)));
  return [
    box,
    chosen,
    associations.length > 0 && strongest(view, associations, tags),
    h("h2.section", tags.length ? "Topics with these tags" : "Topics, the most coherent first"),
    found.length ? paged(view, "page", found, tiles) : notice(tags.length ? "No topic holds these tags." : "There are no topics."),
  ];
}

const adding = (view, tags, tag) => view.link({ tags: [...new Set([...tags, String(tag)])] });

async function tagBox(view, tags) {
  const suggestions = h("div.suggestions", { "aria-live": "polite" });
  const draw = (rows, given) => {
    const chip = (row) =>
      h("a.chip.offer", { href: adding(view, given, row.tag), "data-keep": "tag" }, h("b", `+ ${row.tag}`), h("small", row.reason ?? counted(row.set_count, "set")));
    const title = given.length ? `Goes with ${given.join(", ")}` : "Most used";
    suggestions.replaceChildren(...nodes(h("h3", title), h("div.chips", rows.map(chip))));
  };
  const first = await (tags.length ? view.rows("suggest", { tags }) : view.rows("popular"));
  draw(first, tags);

  let likeliest = null; // The tag that is being typed.
  const onoffer = async (tag) => {
    likeliest = tag;
    if (tag === null || tags.includes(tag)) return draw(first, tags);
    const { rows } = await view.unlisted("suggest", { tags: [...tags, tag] });
    if (likeliest === tag) draw(rows, [...tags, tag]);
  };
  const onpick = (tag) => go(adding(view, tags, tag));
  const field = combobox(view, { name: "tag", label: "Tags", placeholder: "Start typing a tag", onpick, onoffer });
  const input = field.querySelector("input");
  input.addEventListener("keydown", (event) => {
    if (event.key === "Backspace" && !event.repeat && !input.value && tags.length) go(view.link({ tags: tags.slice(0, -1) }));
  });
  const onsubmit = async (event) => {
    event.preventDefault();
    const text = input.value.trim();
    if (text) onpick((await view.unlisted("complete", { text })).rows[0]?.text ?? text);
  };
  const given = tags.map((tag) =>
    h("a.chip.given", { href: view.link({ tags: tags.filter((other) => other !== tag) }), "aria-label": `Remove ${tag}` }, `${tag} ×`));
  return h("section.card.tagbox", h("form", { role: "search", onsubmit }, field, h("div.chips", given)), suggestions);
}

function strongest(view, associations, tags) {
  const link = (tag) => h("a", { href: adding(view, tags, tag) }, tag);
  const percent = (share, digits) => `${(100 * share).toFixed(digits)}%`;
  const list = table(associations, [
    ["Sets with", (row) => link(row.tag)],
    ["Also have", (row) => link(row.other_tag)],
    ["Sets", (row) => number(row.set_count), "number"],
    ["Support", (row) => percent(row.support, 2), "number"],
    ["Confidence", (row) => percent(row.confidence, 0), "number"],
    ["Lift", (row) => row.lift.toFixed(2), "number"],
  ]);
  return card(tags.length ? "Strongest associations of these tags" : "Strongest associations", list);
}

function tile(view, topic, tags) {
  const chip = (tag) => h("a.chip", { href: adding(view, tags, tag), class: tags.includes(String(tag)) && "given" }, tag);
  const more = topic.size - topic.tags.length;
  return h(
    "section.card.tile",
    { style: { "--kind": colour(topic.topic_id) } },
    h("h3", h("a", { href: view.linkWith({ topic: topic.topic_id }) }, topic.label)),
    h("div.chips", topic.tags.map(chip), more > 0 && h("span.quiet", `and ${number(more)} more`)),
    h("p.quiet", `Topic ${topic.topic_id}, coherence ${number(topic.coherence)}`, topic.folded_count > 0 && `, ${counted(topic.folded_count, "near-copy", "near-copies")}`),
  );
}

async function oneTopic(view, topic, tags) {
  const [members, drawn] = await Promise.all([view.rows("members", { topic }), view.rows("graph", { topic })]);
  if (!members.length) return notice(`There is no topic ${topic}.`);
  const { label, size, coherence, importance } = members[0];
  const fill = (isMember) => (isMember ? colour(Number(topic)) : "var(--faint)");
  const own = drawn.filter((node) => node.is_member).length;
  const drawing = graph(drawn.map((node) => ({ ...node, colour: fill(node.is_member), strong: node.is_member, href: adding(view, tags, node.id) })), {
    label: "The topic's tags and their pairs",
    legend: [["in the topic", fill(true)], ["often with it", fill(false)]],
    caption: own < size && h("b", `Drawing only the main ${own} of ${counted(size, "tag")}.`),
  });
  const list = table(members, [
    ["Tag", (row) => h("a", { href: adding(view, tags, row.tag) }, row.tag)],
    ["Importance", (row) => [meter(row.importance / importance), row.importance.toFixed(2)], "whole"],
    ["Sets", (row) => number(row.set_count), "number"],
  ]);
  const figures = stats(["tags", number(size)], ["coherence", number(coherence)]);
  return h("div.split", h("section.card", h("div.title", { "data-subject": true }, h("h2", label), h("div.end", figures)), drawing), card("Tags", h("div.tall", list)));
}
