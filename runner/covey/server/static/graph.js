// Draws a graph of a few hundred nodes, with one path through it marked.

import { h, roving, svg } from "./dom.js";
import { shortened } from "./format.js";
import { placeLabels } from "./labels.js";
import { layOut } from "./layout.js";
import { zoomable } from "./zoom.js";

export const colour = (index) => `var(--series-${index % 8})`;

// A node is {node, id, links, colour, href?, title?, label?, weight?, square?, strong?}, and `path`
// lists `node`s. Heavier nodes, or else those with more edges, are labelled first.
// The figure's `cut(pairs)` marks edges as about to go.
export function graph(nodes, { label, path = [], legend = [], caption, isLow = false }) {
  const [width, height] = innerWidth < 720 ? [330, 400] : [780, isLow ? 460 : 500];
  const index = new Map(nodes.map((node, at) => [String(node.node), at]));
  const placesOf = (names) => names.map((name) => index.get(String(name))).filter((at) => at !== undefined);
  const marked = placesOf(path);
  const steps = marked.slice(1).map((to, at) => [marked[at], to]);
  const given = nodes.flatMap((node, at) => placesOf(node.links).map((other) => [at, other]));
  const edges = [...new Map([...given, ...steps].filter(([a, b]) => a !== b).map((ends) => [String(ends.toSorted()), ends])).values()];
  const radius = (nodes.length > 120 ? 5 : nodes.length > 50 ? 6.5 : 10) * (width < 500 ? 0.7 : 1);
  const [across, down] = [width * 0.82, height - 64];
  const laid = layOut(nodes.length, edges, Math.max(across, down), Math.min(across, down), 2.8 * radius);
  const home = across > down ? laid : laid.map(({ x, y }) => ({ x: y, y: x }));
  const isWeighted = nodes.some((node) => node.weight);
  const usualWeight = nodes.map((node) => node.weight ?? 1).sort((a, b) => a - b)[nodes.length >> 1];
  const looks = nodes.map((node, at) => {
    const isStrong = Boolean(node.strong) || marked.includes(at);
    const grown = isWeighted ? Math.max(0.8, Math.min(2.2, ((node.weight ?? 0) / usualWeight) ** 0.3)) : 1;
    const rank = node.weight ?? (isWeighted ? 0 : edges.filter((ends) => ends.includes(at)).length);
    return { isStrong, rank, size: radius * grown + (isStrong ? 2 : 0), text: node.label ?? shortened(node.id, 24) };
  });
  let points = home;
  let cuts = [];
  const lines = (pairs) => pairs.map(([a, b]) => `M${xy(points[a])}L${xy(points[b])}`).join("");

  const layers = Object.fromEntries(["edges", "touching", "glow", "chain", "cuts"].map((name) => [name, svg(`path.${name}`)]));
  layers.edges.classList.toggle("many", edges.length > 250);
  const labels = looks.map(({ text, isStrong }) => svg("text", { class: isStrong && "strong", "aria-hidden": "true" }, text));
  const marks = nodes.map((node, at) => {
    const point = (isOn) => () => {
      layers.touching.setAttribute("d", isOn ? lines(edges.filter((ends) => ends.includes(at))) : "");
      labels[at].classList.toggle("pointed", isOn);
    };
    const { size, isStrong } = looks[at];
    const title = node.title ?? String(node.id);
    return svg(
      node.href ? "a.node" : "g.node",
      {
        href: node.href, role: node.href ? "link" : "img", "aria-label": title, "data-keep": `node ${node.node}`,
        class: [isStrong && "strong", marked.includes(at) && "marked"].filter(Boolean).join(" "), style: { "--colour": node.colour },
        onpointerenter: point(true), onfocus: point(true), onpointerleave: point(false), onblur: point(false),
      },
      svg("title", title),
      node.square ? svg("rect", { x: -size, y: -size, width: 2 * size, height: 2 * size, rx: size / 2.5 }) : svg("circle", { r: size }),
    );
  });
  const viewBox = `${-width / 2} ${-height / 2} ${width} ${height}`;
  const drawing = svg("svg.graph", { viewBox, role: "group", "aria-label": label }, Object.values(layers), marks, svg("g.labels", labels));

  // Zooming moves the nodes apart. They and their labels keep their size, so more labels fit.
  function redraw({ x, y, scale }) {
    points = home.map((point) => ({ x: point.x * scale + x, y: point.y * scale + y }));
    for (const [name, pairs] of Object.entries({ edges, touching: [], glow: steps, chain: steps, cuts })) layers[name].setAttribute("d", lines(pairs));
    placeLabels(looks, points, width, height).forEach((place, at) => {
      marks[at].setAttribute("transform", `translate(${xy(points[at])})`);
      labels[at].setAttribute("transform", `translate(${xy(place)})`);
      labels[at].classList.toggle("shown", place.isShown);
    });
  }

  const controls = zoomable(drawing, width, height, redraw);
  roving(drawing, marks);
  const keys = legend.map(([name, fill, square]) => h("li", h("i.dot", { class: square && "square", style: { "--kind": fill } }), name));
  const figure = h("figure.drawing", drawing, h("figcaption", h("div", h("ul.legend", keys), h("p", caption)), controls));
  figure.cut = (pairs) => {
    cuts = pairs.map(placesOf).filter((ends) => ends.length === 2);
    layers.cuts.setAttribute("d", lines(cuts));
  };
  return figure;
}

const xy = ({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`;
