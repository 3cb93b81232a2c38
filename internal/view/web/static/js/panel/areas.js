// The lists of zones, keep-outs and rooms, for a draft and for a live node's next job.

import { changeRoom, edit, editRooms, isEditing, removeArea } from "../edits.js";
import { areaOf } from "../geometry.js";
import { draft, isDrafting, rooms, state, update } from "../state.js";
import { chooseTool, useRoom } from "../tools.js";
import { amount } from "../words.js";
import { button, field, h, iconButton, numberIn, section } from "./widgets.js";

export const Areas = () => [areaSection("zones"), areaSection("keepouts"), roomSection()];

const wording = {
  zones: { title: "Zones", one: "Zone", none: "Draw one to sweep only part of the floor." },
  keepouts: { title: "Keep-outs", one: "Keep-out", none: "Draw one where no robot may go." },
};

const small = { class: "button quiet small" };

/** @param {"zones" | "keepouts"} kind */
export function areaSection(kind) {
  const { title, one, none } = wording[kind];
  const polygons = draft()[kind];
  return section(title, button("plus", "Draw", () => chooseTool(kind), { ...small, "aria-label": `Draw a ${one.toLowerCase()}` }),
    polygons.length === 0 ? h("p", { class: "help" }, none) : h("ul", { class: "list" }, polygons.map((polygon, index) => {
      const isSelected = state.area?.kind === kind && state.area.index === index;
      return h("li", { class: isSelected ? "selected" : "" }, h("div", { class: "row" },
        h("button", { type: "button", class: "item", "aria-pressed": isSelected, onClick: () => update({ area: isSelected ? null : { kind, index }, tool: "select" }) },
          h("i", { class: `key ${kind}` }), h("span", { class: "name" }, `${one} ${index + 1}`), h("span", { class: "figure" }, amount(areaOf([polygon]), "m²"))),
        iconButton("remove", `Remove ${one.toLowerCase()} ${index + 1}`, () => removeArea(kind, index))));
    })));
}

export function roomSection() {
  const { picked, inOrder } = draft();
  if (rooms().length === 0) {
    return isDrafting()
      ? section("Rooms", button("rooms", "Find rooms", () => editRooms("find-rooms", {}), { ...small, disabled: isEditing() }),
        h("p", { class: "help" }, "Cut the map at its doorways, and sweep only the rooms that you pick."))
      : section("Rooms", null, h("p", { class: "help" }, "Set the node's parameter rooms_file to pick rooms here."));
  }
  return section("Rooms", picked.length > 0
    ? button(null, "Pick none", () => edit({ picked: [] }), small)
    : isDrafting() && button(null, "Remove all", () => edit({ rooms: [] }), small),
    h("p", { class: "help" }, picked.length > 0 ? `Only the ${picked.length === 1 ? "picked room is" : `${picked.length} picked rooms are`} swept.` : "Pick some to sweep only those."),
    h("ul", { class: "list" }, rooms().map(roomRow)),
    field({ id: "in-order", label: "In the order picked", kind: "switch", value: String(inOrder), commit: (text) => edit({ inOrder: text === "true" }) }));
}

/** @param {Room} room @param {number} index */
function roomRow({ name, outline, passes }, index) {
  const turn = draft().picked.indexOf(name);
  const isSelected = name === state.room && isDrafting();
  return h("li", { key: index, class: isSelected ? "selected" : "" },
    h("div", { class: "row" },
      h("label", { class: "item" },
        h("input", { type: "checkbox", class: "tick", checked: turn >= 0, onChange: () => useRoom(name) }),
        h("span", { class: "name" }, name),
        turn >= 0 && draft().inOrder && h("span", { class: "turn" }, turn + 1),
        h("span", { class: "figure" }, amount(areaOf(outline), "m²"))),
      isDrafting() && iconButton("edit", `Edit ${name}`, () => update({ room: isSelected ? "" : name }), { "aria-expanded": isSelected })),
    isSelected && h("div", { class: "editor" },
      h("div", { class: "wide" }, field({ id: `room-name-${index}`, label: "Name", value: name, commit: (text) => changeRoom(name, { name: text }) })),
      field({
        id: `room-passes-${index}`, label: "Passes", value: String(passes ?? ""), placeholder: "as job",
        commit: async (text) => changeRoom(name, { passes: text ? Math.round(numberIn(text)) : 0 }),
      }),
      h("div", { class: "actions" },
        button("split", "Split", () => chooseTool("split"), { class: "button small" }),
        button("merge", "Merge", () => chooseTool("merge"), { class: "button small" }))));
}
