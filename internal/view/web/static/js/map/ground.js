// What stands still: the floor, and the plan on it.

import { pointsOf, toWorld } from "../geometry.js";
import { complain, part, robots, showsMission, state, update, watcher } from "../state.js";
import { pixel as toPixel, robotColour, shade } from "../theme.js";
import { Bitmap } from "./bitmap.js";
import { frame, Sheet, view } from "./view.js";

/** The colour of each value of the floor's pixels but 0, which is unknown and stays clear. */
const grounds = ["floor", "slow", "padded", "kept-out", "wall"];

const floorSheet = new Sheet("floor-sheet");
const planSheet = new Sheet("plan-sheet");
const [floorChanged, coloursChanged, floorViewChanged, planViewChanged] = [watcher(), watcher(), watcher(), watcher()];

/** @type {{placement: Placement, values: Uint8Array, has: string[]} | undefined} */
let floor;
/** @type {Bitmap | undefined} */
let bitmap;

/** @param {Parts["floor"]} given */
async function unpack(given) {
  const packed = new Blob([Uint8Array.from(atob(given.pixels), (letter) => letter.charCodeAt(0))]);
  const values = new Uint8Array(await new Response(packed.stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer());
  if (given === part("floor")) {
    floor = { placement: given, values, has: grounds.filter((_, i) => values.includes(i + 1)) };
    if (view.isFramed) {
      frameFloor(false);
    }
    update();
  }
}

/** Shows all that is known, which may be a small part of the map. */
export function frameFloor(animate = true) {
  if (!floor) {
    return;
  }
  const { placement, values } = floor;
  const { width, height } = placement;
  let [left, right, bottom, top] = [width, 0, height, 0];
  for (let y = 0; y < height; y++) {
    const row = values.subarray(y * width, (y + 1) * width);
    const first = row.findIndex(Boolean);
    if (first >= 0) {
      [left, right, bottom, top] = [Math.min(left, first), Math.max(right, row.findLastIndex(Boolean) + 1), Math.min(bottom, y), y + 1];
    }
  }
  const corners = [[left, bottom], [right, bottom], [right, top], [left, top]].map(([x, y]) => toWorld(placement).transformPoint({ x, y }));
  frame(corners.map(({ x, y }) => [x, y]), { animate });
  view.isFramed = true;
}

const resizes = new ResizeObserver(() => view.isFramed && frameFloor(false));

/** Has the whole floor stay in view as an element changes its size, until the user moves the map. @param {Element | null} element */
export function keepFramed(element) {
  resizes.disconnect();
  if (element) {
    resizes.observe(element);
  }
}

/** Floor that ends at the unknown gets a rim, or a map with few walls would have no shape. @param {{placement: Placement, values: Uint8Array}} floor */
function paintFloor({ placement, values }) {
  const painted = new Bitmap(placement);
  const [colours, rim, { width }] = [[0, ...grounds.map((name) => toPixel(shade(name)))], toPixel(shade("rim")), placement];
  for (let i = 0; i < values.length; i++) {
    const isRim = values[i] === 0 && (values[i - 1] === 1 || values[i + 1] === 1 || values[i - width] === 1 || values[i + width] === 1);
    painted.pixels[i] = isRim ? rim : colours[values[i]];
  }
  painted.commit();
  return painted;
}

/** @param {"slow" | "kept-out"} ground */
export const floorHas = (ground) => floor?.has.includes(ground) ?? false;

export function syncGround() {
  const given = part("floor");
  floorChanged([given], () => given && unpack(given).catch(complain));
  coloursChanged([floor, state.dark], () => {
    if (floor) {
      bitmap = paintFloor(floor);
    }
  });
  floorViewChanged([bitmap, view.number], () => {
    const { context } = floorSheet.begin();
    bitmap?.draw(context);
  });
  const names = robots().map(({ name }) => name);
  const focus = showsMission() || state.tool === "select" ? state.robot : "";
  planViewChanged([part("plan"), part("missed"), view.number, state.dark, state.tab === "missed", showsMission(), focus, ...names], () => drawPlan(names, focus));
}

/** @param {Point[][]} lines */
function pathOf(lines) {
  const path = new Path2D();
  for (const line of lines) {
    line.forEach(([x, y], i) => (i === 0 ? path.moveTo(x, y) : path.lineTo(x, y)));
  }
  return path;
}

/** @type {WeakMap<Share, {region: Path2D, lanes: Path2D, transit: Path2D, points: Point[], bounds: L.LatLngBounds}>} */
const drawings = new WeakMap();

/** @param {Share} share */
function drawingOf(share) {
  let drawing = drawings.get(share);
  if (!drawing) {
    const points = pointsOf(share.path);
    const region = share.region.map(pointsOf);
    const on = share.sweeping ?? [[0, points.length - 1]];
    const off = [...on, [points.length - 1]].map(([first], i) => [on[i - 1]?.[1] ?? 0, first]);
    const stretches = (/** @type {number[][]} */ ranges) => pathOf(ranges.map(([first, last]) => points.slice(first, last + 1)));
    const bounds = L.latLngBounds([...points, ...region.flat()].map(([x, y]) => [y, x]));
    drawings.set(share, (drawing = { region: pathOf(region), lanes: stretches(on), transit: stretches(off), points, bounds }));
  }
  return drawing;
}

/** @param {string[]} names @param {string} focus is the robot that stands out, if any */
function drawPlan(names, focus) {
  const { context, pixel, bounds } = planSheet.begin();
  const shares = (part("plan")?.robots ?? []).filter((share) => names.includes(share.name) && drawingOf(share).bounds.intersects(bounds));
  const lane = (part("body")?.tool ?? 1) / pixel;
  const strength = (/** @type {Share} */ { name }) => (state.tab === "missed" ? 0.3 : focus && name !== focus ? 0.25 : 1);
  for (const share of shares) {
    context.globalAlpha = (showsMission() ? 0.07 : 0.15) * strength(share);
    context.fillStyle = robotColour(names.indexOf(share.name));
    context.fill(drawingOf(share).region, "evenodd");
  }
  drawMissed(context, pixel);
  context.lineJoin = lane > 6 ? "round" : "bevel";
  context.lineWidth = Math.min(Math.max(lane / 11, 0.6), 2.25) * pixel;
  for (const share of shares) {
    const { lanes, transit, points } = drawingOf(share);
    context.globalAlpha = (showsMission() && share.name !== focus ? 0.7 : 1) * strength(share);
    context.strokeStyle = robotColour(names.indexOf(share.name));
    context.stroke(lanes);
    if (lane > 12) {
      context.stroke(arrows(points, pixel));
    }
    context.setLineDash([3 * pixel, 4 * pixel]);
    context.stroke(transit);
    context.setLineDash([]);
  }
}

/** A chevron in the middle of each long step. @param {Point[]} points @param {number} pixel */
function arrows(points, pixel) {
  /** @type {Point[][]} */
  const chevrons = [];
  points.slice(1).forEach((to, i) => {
    const length = Math.hypot(to[0] - points[i][0], to[1] - points[i][1]);
    if (length > 90 * pixel) {
      const [x, y] = [0, 1].map((axis) => (to[axis] + points[i][axis]) / 2);
      const [dx, dy] = [0, 1].map((axis) => ((to[axis] - points[i][axis]) / length) * 3.5 * pixel);
      chevrons.push([[x - dx - dy, y - dy + dx], [x, y], [x - dx + dy, y - dy - dx]]);
    }
  });
  return pathOf(chevrons);
}

/** Missed floor is hatched, so that it differs from the regions by more than its colour. @param {CanvasRenderingContext2D} context @param {number} pixel */
function drawMissed(context, pixel) {
  const missed = part("missed");
  const stripes = new OffscreenCanvas(6, 6);
  const pen = /** @type {OffscreenCanvasRenderingContext2D} */ (stripes.getContext("2d"));
  pen.fillStyle = shade("missed");
  pen.fillRect(0, 0, 6, 2);
  pen.globalAlpha = 0.3;
  pen.fillRect(0, 2, 6, 4);
  const hatch = /** @type {CanvasPattern} */ (context.createPattern(stripes, "repeat"));
  hatch.setTransform(new DOMMatrix().scale(pixel).rotate(45));

  const stressed = state.tab === "missed";
  const path = pathOf(missed?.losses.flatMap(({ rings }) => rings.map(pointsOf)) ?? []);
  Object.assign(context, { fillStyle: hatch, strokeStyle: shade("missed"), lineWidth: pixel, globalAlpha: stressed || missed?.final ? 1 : 0.4 });
  context.fill(path, "evenodd");
  if (stressed) {
    context.stroke(path);
  }
}
