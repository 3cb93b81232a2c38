// What a click on the map does, or Enter at its centre.

import { addRobot, edit, editRooms, isEditing, removeArea, removeRobot, togglePicked } from "./edits.js";
import { areaOf, holds } from "./geometry.js";
import { draft, isDrafting, mode, rooms, state, update } from "./state.js";

/** @type {{tool: import("./state.js").Tool, label: string, key: string, live?: boolean}[]} */
const tools = [
  { tool: "select", label: "Select", key: "v", live: true },
  { tool: "robot", label: "Robot", key: "r" },
  { tool: "zones", label: "Zone", key: "z", live: true },
  { tool: "keepouts", label: "Keep-out", key: "k" },
  { tool: "rooms", label: "Rooms", key: "m", live: true },
];

export function toolsOnOffer() {
  if (mode() === "live") {
    return state.tab === "job" ? tools.filter(({ tool, live }) => live && (tool !== "rooms" || rooms().length > 0)) : [];
  }
  return isDrafting() ? tools : [];
}

/** @param {import("./state.js").Tool} tool */
export function chooseTool(tool) {
  update({ tool, corners: [], area: null, robot: "", sheetOpen: false });
  if (mode() === "plan" && tool !== "select") {
    update({ tab: tool === "robot" ? "fleet" : "areas" });
    if (tool === "rooms" && rooms().length === 0 && !isEditing()) {
      editRooms("find-rooms", {});
    }
  }
}

export const isDrawing = () => state.tool === "zones" || state.tool === "keepouts";

/** @param {Point} exact */
export function useTool(exact) {
  /** @type {Point} */
  const place = [Math.round(exact[0] * 100) / 100, Math.round(exact[1] * 100) / 100];
  const { tool, corners, room } = state;
  if (tool === "robot") {
    addRobot(place);
  } else if (isDrawing()) {
    addCorner(place);
  } else if (tool === "split" && corners.length === 0) {
    update({ corners: [place] });
  } else if (tool === "split") {
    update({ tool: "rooms", corners: [] });
    editRooms("split-room", { name: room, line: [corners[0], place] });
  } else if (tool === "select") {
    update({ robot: "", room: "", area: toolsOnOffer().length > 0 ? areaAt(place) : null });
  } else {
    const name = roomAt(place)?.name;
    if (name !== undefined) {
      useRoom(name);
    }
  }
}

/** @param {string} name */
export function useRoom(name) {
  if (state.tool === "merge") {
    editRooms("merge-rooms", [state.room, name]);
    update({ tool: "rooms" });
  } else {
    togglePicked(name);
    update({ room: name });
  }
}

/** Of rooms that overlap, the smallest has the place. @param {Point} place */
function roomAt(place) {
  const around = rooms().filter(({ outline }) => outline.some((polygon) => holds(polygon, place)));
  return around.sort((a, b) => areaOf(a.outline) - areaOf(b.outline)).at(0);
}

/** @param {Point} place */
function areaAt(place) {
  for (const kind of /** @type {const} */ (["keepouts", "zones"])) {
    const index = draft()[kind].findLastIndex((polygon) => holds(polygon, place));
    if (index >= 0) {
      return { kind, index };
    }
  }
  return null;
}

/** A corner on the first or the last finishes the shape, and so a double click does. @param {Point} place */
function addCorner(place) {
  const { corners } = state;
  const isOn = (/** @type {Point | undefined} */ corner) => corner && Math.hypot(corner[0] - place[0], corner[1] - place[1]) * state.scale < 10;
  if (isOn(corners[0]) || isOn(corners.at(-1))) {
    finishShape();
  } else {
    update({ corners: [...corners, place] });
  }
}

/** Two corners make a rectangle. */
export function finishShape() {
  const { tool, corners } = state;
  if ((tool === "zones" || tool === "keepouts") && corners.length >= 2) {
    const [a, b] = corners;
    /** @type {Point[]} */
    const ring = corners.length === 2 ? [a, [b[0], a[1]], b, [a[0], b[1]]] : corners;
    update({ tool: "select", corners: [], area: { kind: tool, index: draft()[tool].length } });
    edit({ [tool]: [...draft()[tool], [[...ring, a]]] });
  }
}

export function cancelTool() {
  const { tool, corners } = state;
  if (tool === "split" || tool === "merge") {
    update({ tool: "rooms", corners: [] });
  } else {
    update(corners.length > 0 ? { corners: [] } : { tool: "select", robot: "", room: "", area: null });
  }
}

export function removeSelected() {
  if (state.corners.length > 0) {
    update({ corners: state.corners.slice(0, -1) });
  } else if (state.area) {
    removeArea(state.area.kind, state.area.index);
  } else if (state.robot && isDrafting()) {
    removeRobot(state.robot);
  }
}

/** What to do next with the tool in hand. */
export function hint() {
  const drawing = ["Click the first corner", "Click the next corner", "Add corners, or finish for a rectangle"][state.corners.length] ?? "Add corners, then finish";
  const drawingOf = (/** @type {string} */ what) => (state.corners.length === 0 ? `${drawing} of ${what}` : drawing);
  return {
    select: state.area ? "Drag a corner to move it" : "",
    robot: draft().robots.length === 0 ? "Click the floor to place a robot" : "Click to add another. Drag a robot, or its handle to turn it",
    zones: drawingOf("the floor to sweep"),
    keepouts: drawingOf("the floor to keep out of"),
    rooms: rooms().length === 0 ? "Finding the rooms…" : "Click rooms to sweep only those",
    split: state.corners.length === 0 ? `Click one end of the cut through ${state.room}` : "Click the other end",
    merge: `Click the room to merge into ${state.room}`,
  }[state.tool];
}
