import { mode, pieces } from "../state.js";
import { clock, sentence } from "../words.js";
import { empty, h, icon } from "./widgets.js";

export function Log() {
  const lines = pieces("log").flat();
  if (lines.length === 0) {
    return empty("check", "Nothing to tell", "Plans, failures and warnings are listed here as they happen.");
  }
  const stamp = (/** @type {number} */ at) => (mode() === "live" ? new Date(at * 1000).toTimeString().slice(0, 8) : clock(at));
  return h("ol", { class: "log", reversed: true }, lines.map(({ at, level, text }, i) =>
    h("li", { key: i, class: level >= 40 ? "bad" : level >= 30 ? "warn" : "" },
      h("time", null, stamp(at)), h("span", null, level >= 30 && icon("warning"), sentence(text)))).reverse());
}
