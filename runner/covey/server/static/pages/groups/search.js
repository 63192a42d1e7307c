// Opens the group that the URL names, or lists what its text may mean.

import { h } from "../../dom.js";
import { counted } from "../../format.js";
import { card, notice, quiet, table } from "../../widgets.js";
import { REASONS, groupLink, titleOf } from "./words.js";

// `draw` gets the view, a row of `find`, and the key that was searched for, if any.
export async function search(view, draw) {
  const [id, group] = [view.get("id"), view.get("group")];
  if (id || group) {
    const matches = await view.rows("find", id ? { id, type: view.get("type") } : { group });
    if (matches.length === 1 && !matches[0].reason) return draw(view, matches[0]);
    if (!id) return notice(`${view.model.name} has no ${view.model.group[0]} ${group} now.`);
  }
  const text = id ?? view.get("q");
  const rows = await view.rows("holders", { id: text });
  const whole = rows.filter((row) => row.is_whole);
  if (whole.length && whole.every((row) => row.group_id === whole[0].group_id && !row.reason)) {
    const [{ value, type, is_member: isMember, group_id: group }] = whole;
    const [match] = await view.rows("find", isMember ? { id: value, type } : { group });
    if (match) return draw(view, match, isMember ? null : value);
  }
  if (!rows.length) return notice(`Nothing in ${view.model.name} is "${text}", or starts with it.`);
  return card(
    `Matches for "${text}"`,
    table(rows.slice(0, view.pageRows), [
      ["Value", (row) => h(row.is_whole ? "b" : "span", row.value ?? text)],
      ["Is", (row) => (row.value === null ? `the number of a ${view.model.group[0]}` : (row.type ?? view.model.member))],
      ["In", (row) => place(view, row)],
    ]),
    rows.length > view.pageRows && quiet("There are more. Type more of the value."),
  );
}

function place(view, row) {
  const href = row.is_member ? view.link({ id: row.value, type: row.type, to: view.get("to") }) : groupLink(view, row.group_id);
  const group = row.group_id !== null && [h("a", { href }, titleOf(view, row.group_id)), `, of ${counted(row.size, view.model.member)} `];
  return [group, row.reason && h("small", `Excluded: ${REASONS[row.reason]}`)];
}
