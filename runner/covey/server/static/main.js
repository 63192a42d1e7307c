// Draws the page that the URL names.

import { h, nodes } from "./dom.js";
import { overview } from "./pages/overview.js";
import { reference } from "./pages/reference.js";
import { View, ask, go, saveToken } from "./server.js";
import { heading, notice, sqlPanel } from "./widgets.js";

const main = document.querySelector("main");
let workspace = null;
let latest = 0;
let shownPath = null;

async function draw() {
  const turn = ++latest;
  main.setAttribute("aria-busy", true);
  const statements = [];
  let content;
  try {
    workspace ??= await ask("/explore");
    drawNavigation();
    content = await page(statements);
  } catch (error) {
    content = error.status === 401 ? tokenForm() : [heading("Nothing to show"), notice(error.message, "bad")];
  }
  if (turn !== latest) return;
  const focused = document.activeElement?.dataset.keep;
  const sqlWasOpen = main.querySelector("details.sql")?.open;
  main.replaceChildren(...nodes(content, sqlPanel(statements.filter(Boolean), sqlWasOpen)));
  document.title = `${main.querySelector("h1").textContent} · Covey`;
  const again = [...main.querySelectorAll("[data-keep]")].find((element) => element.dataset.keep === focused);
  if (shownPath) (again ?? main).focus({ preventScroll: true });
  if (shownPath && shownPath !== location.pathname) scrollTo(0, 0);
  else main.querySelector("[data-subject]")?.scrollIntoView({ block: "nearest" });
  shownPath = location.pathname;
  main.setAttribute("aria-busy", false);
}

async function page(statements) {
  const viewOf = (model) => new View(model, workspace.page_rows, statements);
  if (location.pathname === "/") return overview(workspace, viewOf);
  if (location.pathname === "/docs") return reference();
  const name = decodeURIComponent(location.pathname.split("/")[2]);
  const model = workspace.models.find((other) => other.name.toLowerCase() === name.toLowerCase());
  if (!model) throw new Error(`There is no model "${name}".`);
  const script = await import(`./pages/${model.page}.js`);
  const content = await script[model.page](viewOf(model));
  return [heading(model.name, model.question, h("span.kind", { class: `colour-${model.colour}` }, model.kind)), content];
}

function drawNavigation() {
  const link = (href, ...label) => h("a", { href, "aria-current": href === location.pathname && "page" }, label);
  document.querySelector("#workspace").textContent = workspace.title;
  document.querySelector("nav").replaceChildren(
    link("/", "Overview"),
    ...workspace.models.map(({ name, kind, colour }) => link(`/models/${name}`, h("i.dot", { class: `colour-${colour}` }), h("span", name), h("small", kind))),
    link("/docs", "API"),
  );
}

function tokenForm() {
  const input = h("input", { type: "password", required: true, autocomplete: "off", "data-keep": "token" });
  const onsubmit = (event) => {
    event.preventDefault();
    saveToken(input.value);
    draw();
  };
  return [
    heading("This server needs its token", "It is kept in this tab, until you close it."),
    sessionStorage.getItem("token") !== null && notice("That is not the token.", "bad"),
    h("form.search", { onsubmit }, h("label.field", h("span", "Token"), input), h("button.primary", "Open")),
  ];
}

addEventListener("click", (event) => {
  const href = event.target.closest("a")?.getAttribute("href");
  const isPlain = !(event.metaKey || event.ctrlKey || event.shiftKey || event.altKey || event.defaultPrevented);
  if (isPlain && href && /^\/($|docs$|models\/)/.test(href)) {
    event.preventDefault();
    go(href);
  }
});
addEventListener("keydown", (event) => {
  if (event.key === "/" && !event.target.closest("input, textarea")) {
    event.preventDefault();
    main.querySelector("input")?.focus();
  }
});
document.querySelector(".skip").addEventListener("click", (event) => {
  event.preventDefault();
  main.focus();
});
addEventListener("popstate", draw);
draw();
