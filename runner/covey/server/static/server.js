// Talks to the server, and moves between the explorer's URLs.

export class Refused extends Error {
  constructor(status, body) {
    super(body.error);
    this.status = status;
  }
}

export const saveToken = (token) => sessionStorage.setItem("token", token.replace(/[^!-~]/g, ""));

export function send(path, options = {}) {
  const token = sessionStorage.getItem("token");
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  return fetch(path, { ...options, headers: { ...headers, "Content-Type": "application/json" } });
}

export async function ask(path, options) {
  const response = await send(path, options).catch(() => {
    throw new Error("The server does not answer. Is covey serve still running?");
  });
  const body = await response.json();
  if (!response.ok) throw new Refused(response.status, body);
  return body;
}

// A URL with the parameters that have a value. An array repeats its name.
export function url(path, parameters = {}) {
  const pairs = Object.entries(parameters)
    .flatMap(([name, value]) => [value].flat().map((item) => [name, item]))
    .filter(([, value]) => value !== null && value !== undefined && value !== "");
  return pairs.length ? `${path}?${new URLSearchParams(pairs)}` : path;
}

export async function download(path, name) {
  const response = await send(path);
  if (!response.ok) throw new Refused(response.status, await response.json());
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

let waitingNews = null;

// `news` is an element to show once, on the page at that address.
export function go(address, news = null) {
  waitingNews = news;
  if (address !== location.pathname + location.search) history.pushState(null, "", address);
  dispatchEvent(new PopStateEvent("popstate"));
}

export function takeNews() {
  const news = waitingNews;
  waitingNews = null;
  return news;
}

// One page's view of a model. It keeps the SQL of each query, for the page to show, and the
// panels that are still loading.
export class View {
  constructor(model, workspace, { statements, panels }) {
    Object.assign(this, { model, statements, panels, file: workspace.title, pageRows: workspace.page_rows, mayWrite: workspace.may_write });
    this.parameters = new URLSearchParams(location.search);
  }

  has(result) {
    return this.model.results.includes(result);
  }

  change(method, route, body) {
    return ask(`/api/${this.model.name}/${route}`, { method, body: body && JSON.stringify(body) });
  }

  get(name) {
    return this.parameters.get(name)?.replace(/^ +| +$/g, "") || null;
  }

  link(parameters) {
    return url(`/models/${this.model.name}`, parameters);
  }

  // This page's URL with some parameters changed.
  linkWith(changes) {
    const names = [...this.parameters.keys()];
    return this.link({ ...Object.fromEntries(names.map((n) => [n, this.parameters.getAll(n)])), ...changes });
  }

  async rows(query, parameters) {
    const place = this.statements.push(null) - 1;
    const { rows, sql } = await this.unlisted(query, parameters);
    this.statements[place] = sql;
    return rows;
  }

  unlisted(query, parameters) {
    return ask(url(`/explore/${this.model.name}/${query}`, parameters));
  }
}
