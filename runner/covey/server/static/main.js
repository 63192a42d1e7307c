// Draws the page that the URL names.

import { h, nodes } from "./dom.js";
import { overview } from "./pages/overview.js";
import { reference } from "./pages/reference.js";
import { View, ask, go, saveToken, takeNews } from "./server.js";
import { heading, notice, sqlPanel } from "./widgets.js";

const PATIENCE_MS = 350; // How long a page waits for its slow panels, before it shows without them.

const main = document.querySelector("main");
let workspace = null;
let latest = 0;
let shown = {};

async function draw() {
  const turn = ++latest;
  main.setAttribute("aria-busy", true);
  main.classList.add("waiting");
  const work = { statements: [], panels: [] };
  let content;
  try {
    workspace = await ask("/explore");
    drawNavigation();
    content = await page(work);
  } catch (error) {
    content = error.status === 401 ? tokenForm() : [heading("Nothing to show"), notice(error.message, "bad")];
  }
  await Promise.race([Promise.all(work.panels), new Promise((done) => setTimeout(done, PATIENCE_MS))]);
  if (turn !== latest) return;
  const sqlWasOpen = main.querySelector("details.sql")?.open;
  show(content);
  await Promise.all(work.panels);
  if (turn !== latest) return;
  main.append(...nodes(sqlPanel(work.statements.filter(Boolean), sqlWasOpen)));
  main.setAttribute("aria-busy", false);
}

// Keeps the focus on the element with the same `data-keep`, and scrolls only to a new subject.
function show(content) {
  const focused = document.activeElement?.dataset.keep;
  main.replaceChildren(...nodes(content, takeNews()));
  main.classList.remove("waiting");
  document.title = `${main.querySelector("h1").textContent} · Covey`;
  const again = [...main.querySelectorAll("[data-keep]")].find((element) => element.dataset.keep === focused);
  const subject = main.querySelector("[data-subject]");
  const now = { path: location.pathname, subject: subject?.dataset.subject };
  if (shown.path) (again ?? main).focus({ preventScroll: true });
  if (shown.path && (shown.path !== now.path || (shown.subject && shown.subject !== now.subject))) scrollTo(0, 0);
  else if (!now.subject) subject?.scrollIntoView({ block: "nearest" });
  else if (!shown.subject) scrollTo(0, 0);
  shown = now;
}

async function page(work) {
  const viewOf = (model) => new View(model, workspace, work);
  if (location.pathname === "/") return overview(workspace, viewOf);
  if (location.pathname === "/docs") return reference(workspace);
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
// A key does what a click on the element with that `aria-keyshortcuts` does.
addEventListener("keydown", (event) => {
  const isTyping = event.target.closest("input:not([type=radio]), textarea, select");
  if (isTyping || event.metaKey || event.ctrlKey || event.altKey || event.defaultPrevented) return;
  if (main.classList.contains("waiting")) return; // The key was meant for the page to come.
  const control = [...main.querySelectorAll("[aria-keyshortcuts]")].find((element) => element.getAttribute("aria-keyshortcuts") === event.key);
  if (!control && event.key !== "/") return;
  event.preventDefault();
  if (control) control.click();
  else main.querySelector("input")?.focus();
});
document.querySelector(".skip").addEventListener("click", (event) => {
  event.preventDefault();
  main.focus();
});
addEventListener("popstate", draw);
draw();
