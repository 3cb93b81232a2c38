// One field for each setting that the program declares.

import { edit, tryEdit } from "../edits.js";
import { draft, part } from "../state.js";
import { sentence } from "../words.js";
import { button, field, section } from "./widgets.js";

/** A heading goes before each of these, so a new setting falls under that of its neighbours. */
const headings = new Map([
  ["tool_width", "Body and tool"], ["speed", "Motion"], ["runtime", "Battery"], ["lane_angle", "Pattern"],
  ["effort", "Plan"], ["inflated", "Reading the map"], ["seed", "Search"],
]);

export function Settings() {
  /** @type {Control[][]} */
  const groups = [];
  for (const control of part("controls") ?? []) {
    if (headings.has(control.name) || groups.length === 0) {
      groups.push([]);
    }
    groups.at(-1)?.push(control);
  }
  const given = draft().settings;
  return groups.map((group) => {
    const title = headings.get(group[0].name) ?? "Settings";
    const others = Object.entries(given).filter(([name]) => !group.some((control) => control.name === name));
    const reset = () => edit({ settings: Object.fromEntries(others) });
    return section(title,
      others.length < Object.keys(given).length && button(null, "Reset", reset, { class: "button quiet small", "aria-label": `Reset ${title}` }),
      group.map(({ name, help, unit, kind, choices, value }) => field({
        id: `setting-${name}`, label: sentence(name.replaceAll("_", " ")), help, kind, choices, changed: name in given, long: kind === "text" && choices.length === 0,
        unit: kind === "number" ? unit : "", value: kind === "choice" || kind === "switch" ? value : (given[name] ?? value),
        commit: (text) => tryEdit({ settings: { ...draft().settings, [name]: text } }),
      })));
  });
}
