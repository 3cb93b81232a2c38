// Light and dark, and the colours that canvases need as numbers.

import { part, state, update } from "./state.js";

const system = matchMedia("(prefers-color-scheme: dark)");

export function applyTheme() {
  const dark = (localStorage.getItem("theme") ?? (system.matches ? "dark" : "light")) === "dark";
  document.documentElement.dataset.theme = dark ? "dark" : "light";
  update({ dark });
}

system.addEventListener("change", applyTheme);

/** Going back to the system's theme follows the system again. */
export function toggleTheme() {
  if (state.dark === system.matches) {
    localStorage.setItem("theme", state.dark ? "light" : "dark");
  } else {
    localStorage.removeItem("theme");
  }
  applyTheme();
}

/** One of page.css's colours. @param {string} name */
export const shade = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** @param {string} colour as #rrggbb */
const channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

/** @param {string} a @param {string} b @param {number} share of b */
export function mix(a, b, share) {
  const to = channels(b);
  const mixed = channels(a).map((from, i) => Math.round(from + (to[i] - from) * share));
  return `#${mixed.map((value) => value.toString(16).padStart(2, "0")).join("")}`;
}

/** An opaque colour as four bytes of an image. @param {string} colour */
export const pixel = (colour) => new Uint32Array(Uint8Array.of(...channels(colour), 255).buffer)[0];

/** The colour that the robot has in every picture and in RViz, lightened for a dark floor. @param {number} index */
export function robotColour(index) {
  const colour = part("page")?.colours[index] ?? "#808080";
  return state.dark ? mix(colour, "#ffffff", 0.25) : colour;
}
