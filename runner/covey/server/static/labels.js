// Chooses which of a graph's labels to show, and where.

const [HALF_LETTER, HALF_LINE, BASELINE] = [3.5, 7, 4];
const IMPORTANT = 12; // So many labels may cover other nodes. No label ever covers another.

// `looks` are {text, size, rank, isStrong}. Returns {x, y, isShown} for each, in a frame around 0, 0.
export function placeLabels(looks, points, width, height) {
  const inFrame = points.map((_, at) => at).filter((at) => Math.abs(points[at].x) < width / 2 && Math.abs(points[at].y) < height / 2);
  const order = inFrame.toSorted((a, b) => looks[b].isStrong - looks[a].isStrong || looks[b].rank - looks[a].rank);
  const marks = order.map((at) => ({ ...points[at], across: looks[at].size, down: looks[at].size }));
  const places = points.map(({ x, y }, at) => ({ x, y: y + looks[at].size + HALF_LINE + BASELINE, isShown: false }));
  const taken = [];
  order.forEach((at, place) => {
    const { text, size, isStrong } = looks[at];
    const isImportant = isStrong || place < IMPORTANT;
    if (!text || (!isImportant && order.length > 80 && place > 40)) return;
    const across = [...text].length * HALF_LETTER * (isStrong ? 1.1 : 1) + 2;
    const [aside, apart, room] = [size + across + 2, size + HALF_LINE + 2, width / 2 - across];
    const boxes = [[0, apart], [0, -apart], [aside, 0], [-aside, 0]]
      .map(([dx, dy]) => ({ x: Math.max(-room, Math.min(room, points[at].x + dx)), y: points[at].y + dy, across, down: HALF_LINE }))
      .filter((box) => Math.abs(box.y) < height / 2 - HALF_LINE && isFree(box, taken));
    const box = boxes.find((tried) => isFree(tried, marks)) ?? (isImportant && (boxes.find((tried) => isFree(tried, marks.slice(0, place + 1))) ?? boxes[0]));
    if (!box) return;
    taken.push(box);
    places[at] = { x: box.x, y: box.y + BASELINE, isShown: true };
  });
  return places;
}

const isFree = (box, others) => others.every((other) => Math.abs(other.x - box.x) > other.across + box.across || Math.abs(other.y - box.y) > other.down + box.down);
