// Zooms and pans a drawing by wheel, drag, pinch, keys and buttons.

import { h } from "./dom.js";

const [STEP, MOST, SLACK] = [1.6, 24, 4];

// `redraw` gets {x, y, scale}: a point p of the drawing belongs at p * scale + (x, y). Returns the buttons.
export function zoomable(drawing, width, height, redraw) {
  let view = { x: 0, y: 0, scale: 1 };
  const pressed = new Map();
  let travel = 0;

  function move(x, y, scale = view.scale) {
    const within = (value, length) => Math.max((-length * scale) / 2, Math.min((length * scale) / 2, value));
    view = { x: within(x, width), y: within(y, height), scale };
    drawing.classList.toggle("zoomed", scale > 1);
    redraw(view);
  }

  function zoom(factor, about = { x: 0, y: 0 }) {
    const scale = Math.max(1, Math.min(MOST, view.scale * factor));
    const kept = (axis) => (scale === 1 ? 0 : about[axis] - ((about[axis] - view[axis]) * scale) / view.scale);
    move(kept("x"), kept("y"), scale);
  }

  const place = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(drawing.getScreenCTM().inverse());
  const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
  const on = (name, handler, options) => drawing.addEventListener(name, handler, options);

  on("wheel", (event) => {
    if (view.scale === 1 && event.deltaY >= 0) return; // With nothing to zoom out of, the page scrolls.
    event.preventDefault();
    zoom(STEP ** Math.max(-1, Math.min(1, -event.deltaY / (event.deltaMode || event.ctrlKey ? 12 : 160))), place(event));
  }, { passive: false });
  on("pointerdown", (event) => {
    travel = 0;
    if (event.button === 0) pressed.set(event.pointerId, place(event));
  });
  on("pointermove", (event) => {
    if (!pressed.has(event.pointerId) || !event.buttons) return;
    const [from, to] = [pressed.get(event.pointerId), place(event)];
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    pressed.set(event.pointerId, to);
    travel += distance(from, to);
    if (travel > SLACK) drawing.setPointerCapture(event.pointerId); // Then the drag is no click on a node.
    if (other) zoom(distance(to, other) / (distance(from, other) || 1), other);
    else move(view.x + to.x - from.x, view.y + to.y - from.y);
  });
  for (const name of ["pointerup", "pointercancel"]) on(name, (event) => pressed.delete(event.pointerId));
  on("dragstart", (event) => event.preventDefault());
  on("focusin", ({ target }) => {
    const { e: x, f: y } = target.transform?.baseVal[0]?.matrix ?? { e: 0, f: 0 };
    if (Math.abs(x) > width / 2 || Math.abs(y) > height / 2) move(view.x - x, view.y - y);
  });

  redraw(view);
  const button = (label, text, key, onclick) => h("button", { "aria-label": label, title: `${label} (${key})`, "aria-keyshortcuts": key, onclick }, text);
  return h(
    "div.zoom",
    button("Zoom in", "+", "+", () => zoom(STEP)),
    button("Zoom out", "−", "-", () => zoom(1 / STEP)),
    button("Show all", "Fit", "0", () => move(0, 0, 1)),
  );
}
