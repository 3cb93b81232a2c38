// Figures and messages as people read them.

import { robots } from "./state.js";

/** @param {number} seconds */
export function duration(seconds) {
  const whole = Math.round(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor((whole % 3600) / 60)];
  if (hours > 0) {
    return `${hours} h ${minutes} min`;
  }
  return minutes > 0 ? `${minutes} min ${whole % 60} s` : `${whole} s`;
}

/** As 4:05 or 1:04:05. @param {number} seconds */
export function clock(seconds) {
  const whole = Math.floor(seconds);
  const two = (/** @type {number} */ value) => String(Math.floor(value) % 60).padStart(2, "0");
  return whole >= 3600 ? `${Math.floor(whole / 3600)}:${two(whole / 60)}:${two(whole)}` : `${Math.floor(whole / 60)}:${two(whole)}`;
}

/** Rounds down, so that only a whole floor reads 100. @param {number} share */
export const percent = (share) => `${(Math.floor(share * 1000 + 1e-9) / 10).toFixed(1)} %`;

/** @param {number} value @param {string} unit */
export const amount = (value, unit) => `${value.toLocaleString("en", { maximumFractionDigits: value < 1 ? 2 : value < 100 ? 1 : 0 })} ${unit}`;

/** @param {number} count @param {string} noun */
export const plural = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Gives a capital to a first word that is no name. @param {string} text */
export function sentence(text) {
  const word = /^[a-z]+(?=[\s,:;]|$)/.exec(text)?.[0];
  return word && !robots().some(({ name }) => name === word) ? text[0].toUpperCase() + text.slice(1) : text;
}
