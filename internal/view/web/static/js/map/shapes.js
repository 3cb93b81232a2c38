// Zones, keep-outs, rooms and pinch points, and the shape that is being drawn.

import { edit } from "../edits.js";
import { labelPlace } from "../geometry.js";
import { draft, isDrafting, mode, part, rooms, state, watcher } from "../state.js";
import { isDrawing, toolsOnOffer } from "../tools.js";
import { amount } from "../words.js";
import { map, pin, span, toLatLng, toPoint } from "./view.js";

/** @param {Polygon[]} polygons @param {string} className */
function shape(polygons, className) {
  return L.polygon(polygons.map((polygon) => polygon.map((ring) => ring.map(toLatLng))), { className, interactive: false });
}

/** Makes a function that fills a layer anew when its inputs change. */
function layer() {
  const [group, changed] = [L.layerGroup().addTo(map), watcher()];
  return (/** @type {unknown[]} */ inputs, /** @type {() => L.Layer[]} */ make) =>
    changed(inputs, () => {
      group.clearLayers();
      make().forEach((item) => group.addLayer(item));
    });
}

const [fixedLayer, roomLayer, areaLayer, pinchLayer, sketchLayer] = [layer(), layer(), layer(), layer(), layer()];
const band = L.polyline([], { className: "sketch band", interactive: false }).addTo(map);

/** Stretches the sketch's last side to the pointer. @param {Point} [pointer] */
export function stretchBand(pointer) {
  const last = state.corners.at(-1);
  band.setLatLngs(last && pointer ? [toLatLng(last), toLatLng(pointer)] : []);
}

export function syncShapes() {
  const { zones, keepouts, picked, inOrder } = draft();
  const fixed = part("areas");
  const showsDraft = isDrafting() || state.tab === "job" || (mode() === "plan" && !state.film);
  const showsRooms = !isDrawing() && (state.tab === "job" || (isDrafting() && state.tab === "areas"));

  fixedLayer([fixed], () => [shape(fixed?.boundary ?? [], "boundary"), shape(fixed?.exclusions ?? [], "keepouts"), shape(fixed?.zone ?? [], "zones fixed")]);
  roomLayer([rooms(), picked, inOrder, showsRooms, showsDraft, state.room, state.scale], () =>
    rooms().filter(({ name }) => showsRooms || (showsDraft && picked.includes(name))).flatMap((room) => drawRoom(room, showsRooms)));
  areaLayer([zones, keepouts, state.area, showsDraft], () => (showsDraft ? [...drawAreas("zones"), ...drawAreas("keepouts")] : []));
  pinchLayer([part("plan"), state.tab === "missed"], () =>
    (state.tab === "missed" ? (part("plan")?.pinches ?? []) : []).map(({ at, width }) => pin(at, span("pinch", span("tag", `${amount(width, "m")} gap`)))));
  sketchLayer([state.corners], () => {
    stretchBand();
    return [L.polyline(state.corners.map(toLatLng), { className: "sketch", interactive: false }), ...state.corners.map((at) => pin(at, span("handle")))];
  });
  map.getContainer().classList.toggle("choosing-rooms", showsRooms && rooms().length > 0 && (!isDrafting() || (picked.length === 0 && state.tool !== "select")));
  map.getContainer().dataset.tool = toolsOnOffer().length > 0 ? state.tool : "select";
}

/** @param {Room} room @param {boolean} isNamed */
function drawRoom({ name, outline }, isNamed) {
  const turn = draft().picked.indexOf(name);
  const isSelected = name === state.room && isNamed && isDrafting();
  const classes = `${turn >= 0 ? "picked" : ""} ${isSelected ? "selected" : ""}`;
  const { at, width } = labelPlace(outline);
  const label = span(`room-name ${classes}`, turn >= 0 && draft().inOrder ? `${turn + 1} · ${name}` : name);
  return [shape(outline, `room ${classes}`), ...(isNamed && (width * state.scale > 56 || turn >= 0 || isSelected) ? [pin(at, label)] : [])];
}

/** @param {"zones" | "keepouts"} kind */
function drawAreas(kind) {
  // A file's outline may have too many corners to drag.
  const mostHandles = 200;
  return draft()[kind].flatMap((polygon, index) => {
    const isSelected = state.area?.kind === kind && state.area.index === index;
    const drawn = shape([polygon], `${kind} ${isSelected ? "selected" : ""}`);
    const corners = isSelected && polygon[0].length <= mostHandles ? polygon[0].slice(0, -1) : [];
    const handles = corners.map((corner, i) => {
      const marker = pin(corner, span("handle"), { interactive: true, draggable: true });
      const moved = () => {
        const ring = corners.with(i, /** @type {Point} */ (toPoint(marker.getLatLng()).map((metres) => Math.round(metres * 100) / 100)));
        return polygon.with(0, [...ring, ring[0]]);
      };
      marker.on("drag", () => drawn.setLatLngs(moved().map((ring) => ring.map(toLatLng))));
      marker.on("dragend", () => edit({ [kind]: draft()[kind].with(index, moved()) }));
      return marker;
    });
    return [drawn, ...handles];
  });
}
