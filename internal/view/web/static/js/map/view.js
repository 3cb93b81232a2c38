// The Leaflet map, in metres, and canvases that cover what is in view.

import { update } from "../state.js";

const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;

export const map = L.map("map", {
  crs: L.CRS.Simple, center: [0, 0], zoom: 4, minZoom: -6, maxZoom: 10, zoomSnap: 0, zoomDelta: 0.75, wheelPxPerZoomLevel: 70,
  zoomControl: false, attributionControl: false, doubleClickZoom: false, keyboardPanDelta: 40, zoomAnimation: !calm, inertia: !calm,
});

/** @param {Point} point */
export const toLatLng = ([x, y]) => L.latLng(y, x);
/** @param {L.LatLng} place @returns {Point} */
export const toPoint = ({ lat, lng }) => [lng, lat];

export const view = {
  /** Counts the views, so that a canvas knows when to draw again. */
  number: 0,
  /** Says that the user has not moved the map since it showed the whole floor. */
  isFramed: true,
};

const unframe = () => (view.isFramed = false);
map.on("dragstart boxzoomend", unframe);
map.on("keydown", ({ originalEvent }) => /^(Arrow|[-+=_]$)/.test(originalEvent.key) && unframe());
map.getContainer().addEventListener("wheel", unframe, { passive: true });
map.getContainer().addEventListener("touchmove", ({ touches }) => touches.length > 1 && unframe(), { passive: true });

map.on("moveend resize", () => {
  view.number++;
  const scale = 2 ** map.getZoom();
  map.getContainer().style.setProperty("--scale", `${scale}px`);
  update({ scale });
});

/** The part of the window that no panel covers. */
export function clearing() {
  return document.querySelector(".clearing")?.getBoundingClientRect() ?? new DOMRect(0, 0, innerWidth, innerHeight);
}

/** Where the keyboard's cross is. */
export function centre() {
  const { x, y, width, height } = clearing();
  return toPoint(map.containerPointToLatLng([x + width / 2, y + height / 2]));
}

/** Brings some places into the clearing. @param {Point[]} points @param {{animate?: boolean, maxZoom?: number}} [options] */
export function frame(points, options) {
  const { left, top, right, bottom } = clearing();
  unframe();
  map.fitBounds(L.latLngBounds(points.map(toLatLng)), {
    paddingTopLeft: [left, top], paddingBottomRight: [innerWidth - right, innerHeight - bottom], ...options,
  });
}

/** @param {number} steps */
export function zoomBy(steps) {
  unframe();
  map.setZoomAround(toLatLng(centre()), map.getZoom() + steps * 0.75);
}

/** A canvas that Leaflet moves and stretches with the map, until it is drawn again for the new view. */
export class Sheet {
  #canvas = document.createElement("canvas");
  #overlay;

  /** @param {string} className */
  constructor(className) {
    // This overlay takes any element.
    const element = /** @type {SVGElement} */ (/** @type {unknown} */ (this.#canvas));
    this.#overlay = L.svgOverlay(element, map.getBounds(), { className, pane: "tilePane" }).addTo(map);
  }

  /** Gives a blank canvas to draw on in metres, with the size of a screen's pixel and the bounds of the canvas. */
  begin() {
    const spare = map.getSize().multiplyBy(0.15).round();
    const corner = map.containerPointToLayerPoint(spare.multiplyBy(-1)).round();
    const size = map.getSize().add(spare.multiplyBy(2));
    const bounds = L.latLngBounds(map.layerPointToLatLng(corner), map.layerPointToLatLng(corner.add(size)));
    this.#overlay.setBounds(bounds);

    const density = Math.min(devicePixelRatio, 2);
    const [width, height] = [Math.round(size.x * density), Math.round(size.y * density)];
    if (this.#canvas.width !== width || this.#canvas.height !== height) {
      Object.assign(this.#canvas, { width, height });
    }
    const context = contextOf(this.#canvas);
    const scale = 2 ** map.getZoom() * density;
    context.reset();
    context.setTransform(scale, 0, 0, -scale, -bounds.getWest() * scale, bounds.getNorth() * scale);
    return { context, pixel: density / scale, bounds };
  }
}

/** @param {HTMLCanvasElement} canvas */
export const contextOf = (canvas) => /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

/** An element whose text can never be markup. @param {string} className @param {(Node | string)[]} children */
export function span(className, ...children) {
  const element = Object.assign(document.createElement("span"), { className });
  element.append(...children);
  return element;
}

/** A marker that is centred by CSS, and that the panel stands in for on a keyboard. @param {Point} at @param {HTMLElement} html @param {L.MarkerOptions} [options] */
export function pin(at, html, options) {
  return L.marker(toLatLng(at), { icon: L.divIcon({ html, className: "pin", iconSize: [0, 0] }), keyboard: false, interactive: false, ...options });
}
