/** @param {Steps} steps @returns {Point[]} */
export function pointsOf(steps) {
  /** @type {Point[]} */
  const points = [];
  for (let i = 0, x = 0, y = 0; i < steps.length; i += 2) {
    x += steps[i];
    y += steps[i + 1];
    points.push([x / 1000, y / 1000]);
  }
  return points;
}

/** The x at which a polygon's sides cross a level line, in order. @param {Polygon} polygon @param {number} y */
function crossings(polygon, y) {
  const sides = polygon.flatMap((ring) => ring.slice(1).map((to, i) => [ring[i], to]));
  return sides
    .filter(([a, b]) => a[1] > y !== b[1] > y)
    .map(([a, b]) => a[0] + ((y - a[1]) / (b[1] - a[1])) * (b[0] - a[0]))
    .sort((a, b) => a - b);
}

/** @param {Polygon} polygon @param {Point} place */
export const holds = (polygon, [x, y]) => crossings(polygon, y).filter((at) => at < x).length % 2 === 1;

/** @param {Point[]} ring */
const ringArea = (ring) => Math.abs(ring.slice(1).reduce((sum, b, i) => sum + ring[i][0] * b[1] - b[0] * ring[i][1], 0)) / 2;

/** @param {Polygon[]} polygons */
export const areaOf = (polygons) => polygons.reduce((sum, [outer, ...holes]) => holes.reduce((left, hole) => left - ringArea(hole), sum + ringArea(outer)), 0);

/** A place for a label that is inside the largest polygon, even if that is bent, and the width that it has there. @param {Polygon[]} polygons */
export function labelPlace(polygons) {
  const polygon = polygons.reduce((a, b) => (areaOf([b]) > areaOf([a]) ? b : a));
  const ys = polygon[0].map(([, y]) => y);
  const [low, high] = [Math.min(...ys), Math.max(...ys)];
  let best = { at: polygon[0][0], width: 0 };
  for (const share of [0.5, 0.35, 0.65, 0.2, 0.8]) {
    const y = low + share * (high - low);
    const xs = crossings(polygon, y);
    for (let i = 0; i + 1 < xs.length; i += 2) {
      // The middle row is kept unless another is far wider.
      if (xs[i + 1] - xs[i] > best.width * (share === 0.5 ? 1 : 1.6)) {
        best = { at: [(xs[i] + xs[i + 1]) / 2, y], width: xs[i + 1] - xs[i] };
      }
    }
  }
  return best;
}

/** Takes pixel corners, counted from the bottom left, to metres. @param {Placement} placement */
export function toWorld({ origin: [x, y, yaw], resolution }) {
  return new DOMMatrix().translate(x, y).rotate((yaw * 180) / Math.PI).scale(resolution);
}
