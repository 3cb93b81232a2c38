import { frame } from "../map/view.js";
import { part, update } from "../state.js";
import { amount, plural, sentence } from "../words.js";
import { empty, h, iconButton, section } from "./widgets.js";

/** @param {Point[]} places */
function show(places) {
  update({ sheetOpen: false });
  frame(places, { maxZoom: 7 });
}

/** @param {string} title @param {string} detail @param {number} area @param {Point[]} places */
const row = (title, detail, area, places) => h("li", null, h("div", { class: "row" },
  h("div", { class: "item" },
    h("i", { class: "key missed" }),
    h("span", { class: "name" }, title, h("span", { class: "detail" }, detail)),
    h("span", { class: "figure" }, amount(area, "m²"))),
  iconButton("locate", `Show on the map: ${title}`, () => show(places))));

export function Missed() {
  const [missed, pinches] = [part("missed"), part("plan")?.pinches ?? []];
  if (!missed) {
    return empty("locate", "No plan yet", "The floor that a plan leaves out is listed here, with the reasons.");
  }
  if (missed.losses.length === 0) {
    return empty("check", "Nothing is missed", missed.final ? "All of the job's floor was swept." : "The plan sweeps all of the floor.");
  }
  return [
    section(missed.final ? "Left unswept" : "The plan leaves out", null,
      h("ul", { class: "list" }, missed.losses.map(({ reason, area, places, largest }) => row(sentence(reason), plural(places, "place"), area, largest)))),
    pinches.length > 0 && section("Gaps too narrow to pass", null,
      h("ul", { class: "list" }, pinches.map(({ at, width, area }) => row(`${amount(width, "m")} wide`, "with this floor behind it", area, [at])))),
  ];
}
