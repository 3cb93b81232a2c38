// The floor as it fills in. It lies over the paths, so that those still to drive stand out.

import { pieces, showsMission, state, watcher } from "../state.js";
import { mix, pixel as toPixel, robotColour, shade } from "../theme.js";
import { Bitmap } from "./bitmap.js";
import { Sheet, view } from "./view.js";

const sheet = new Sheet("swept-sheet");
const [basisChanged, viewChanged] = [watcher(), watcher()];

/** @type {Bitmap | undefined} */
let bitmap;
/** How many pieces the bitmap has. */
let painted = 0;
/** @type {number[]} By the value of a run. */
let colours = [];

/** @param {number} value */
function colourOf(value) {
  colours[value] ??= toPixel(mix(shade("floor"), value === 1 ? shade("muted") : robotColour(value - 2), state.dark ? 0.56 : 0.42));
  return colours[value];
}

export function syncSwept() {
  const all = showsMission() ? pieces("swept") : [];
  basisChanged([all[0], state.dark], () => {
    [bitmap, painted, colours] = [all[0] && new Bitmap(all[0]), 0, [0]];
  });
  if (bitmap && all.length !== painted) {
    paint(bitmap, all);
  }
  viewChanged([bitmap, painted, view.number], () => {
    const { context } = sheet.begin();
    bitmap?.draw(context, true);
  });
}

/** @param {Bitmap} onto @param {Parts["swept"][]} all */
function paint(onto, all) {
  let [low, high] = [onto.pixels.length, 0];
  if (all.length < painted) {
    // The slider has gone back.
    onto.pixels.fill(0);
    [painted, low, high] = [0, 0, onto.pixels.length];
  }
  for (const { runs } of all.slice(painted)) {
    let at = 0;
    for (let i = 0; i < runs.length; i += 3) {
      at += runs[i];
      onto.pixels.fill(colourOf(runs[i + 2]), at, (at += runs[i + 1]));
    }
    [low, high] = [Math.min(low, runs[0] ?? low), Math.max(high, at)];
  }
  painted = all.length;
  if (low < high) {
    onto.commit(low, high);
  }
}
