// The OpenAPI document as a page, with a form to try each route.

import { h } from "../dom.js";
import { ask, send, url } from "../server.js";
import { card, heading, notice } from "../widgets.js";

const MOST_SHOWN = 20000; // Characters of an answer.

export async function reference(workspace) {
  const { paths } = await ask("/openapi.json");
  const routes = Object.entries(paths).flatMap(([path, methods]) => Object.entries(methods).map(([method, operation]) => ({ path, method, ...operation })));
  const sections = [...new Set(routes.map((route) => route.tags[0]))];
  return [
    heading("API", ["Every route of this workspace. For tools, the same is in ", h("a", { href: "/openapi.json" }, "openapi.json"), "."]),
    sections.map((tag) => card(tag, routes.filter((route) => route.tags[0] === tag).map((route) => entry(route, workspace.may_write)))),
  ];
}

function entry(route, mayWrite) {
  const writes = route.method !== "get" && !route.path.endsWith("/check");
  const output = h("div", { "aria-live": "polite" });
  const shape = route.requestBody?.content["application/json"].schema;
  const columns = shape && (shape.oneOf?.[0] ?? shape).properties;
  const body = columns && h("textarea", { rows: Math.min(14, Object.keys(columns).length + 2), spellcheck: "false" }, blankRow(columns));
  const inputs = route.parameters.map((parameter) => [parameter, h(parameter.schema.type === "array" ? "textarea" : "input", { required: parameter.required })]);
  const onsubmit = (event) => {
    event.preventDefault();
    attempt(route, inputs, body?.value).then(
      (shown) => output.replaceChildren(...shown),
      (error) => output.replaceChildren(notice(error.message, "bad")),
    );
  };
  const field = ([{ name, required, schema }, input]) =>
    h("label.field", h("span", name, h("small", `${schema.type === "array" ? "one a line" : schema.type}${required ? "" : ", optional"}`)), input);
  return h(
    "details.route",
    h("summary", h("span.badge", { class: route.method }, route.method.toUpperCase()), h("code", route.path), h("span.quiet", route.summary)),
    writes && !mayWrite ? notice("The read token does not allow this.") : h(
      "form.search",
      { onsubmit },
      inputs.map(field),
      body && h("label.field.wide", h("span", "body", h("small", Object.entries(columns).map(([name, { description }]) => [name, description].filter(Boolean).join(" ")).join(", "))), body),
      h("button.primary", writes ? "Send, and change the workspace" : "Send"),
    ),
    output,
  );
}

const blankRow = (columns) => JSON.stringify(Object.fromEntries(Object.keys(columns).map((name) => [name, null])), null, 2);

async function attempt(route, inputs, body) {
  let path = route.path;
  const query = {};
  for (const [{ name, in: place, schema }, { value }] of inputs) {
    if (place === "path") path = path.replace(`{${name}}`, encodeURIComponent(value));
    else query[name] = schema.type === "array" ? value.split("\n") : value;
  }
  const [address, method] = [url(path, query), route.method.toUpperCase()];
  const response = await send(address, { method, body });
  const text = await response.text(); // Parsed, an ID past 2^53 would be rounded.
  const shown = text.length > MOST_SHOWN ? `${text.slice(0, MOST_SHOWN)}…` : text;
  return [h("p.quiet", h("code", `${method} ${address}`), ` answered ${response.status}`), h("pre.answer", shown.replaceAll('},{"', '},\n {"'))];
}
