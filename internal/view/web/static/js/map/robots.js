// The robots: dragged about in a draft, and moving in a mission.

import { changeRobot } from "../edits.js";
import { failures } from "../film.js";
import { complain, draft, isDrafting, part, robots, showsFilm, showsMission, state, update, watcher } from "../state.js";
import { robotColour } from "../theme.js";
import { map, pin, span, toLatLng, toPoint } from "./view.js";

/** The time in which a live robot glides to its new pose, which is about that between two. */
const glideMs = 220;
/** From so many robots on, they are small and only some are named. */
const crowd = 16;

/** @typedef {{name: string, marker: L.Marker, element: HTMLElement, rotor: HTMLElement, pose: Pose | null}} Figure */

/** @type {Figure[]} */
let figures = [];
/** @type {(Pose | null)[]} Where each was when the latest live poses came. */
let glideFrom = [];
let glideBegan = 0;
let dragging = false;
const [fleetChanged, posesChanged] = [watcher(), watcher()];

const handle = pin([0, 0], span("handle heading"), { interactive: true, draggable: true, zIndexOffset: 2000 });

/** @param {string} name @param {Record<string, string>} attributes */
function svg(name, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  Object.entries(attributes).forEach(([key, value]) => element.setAttribute(key, value));
  return element;
}

/** The metres from a robot's centre to the furthest point of its body. */
function extent() {
  const body = part("body");
  return body?.outline?.length ? Math.max(...body.outline.map(([x, y]) => Math.hypot(x, y))) : (body?.radius ?? 0);
}

function drawBody() {
  const outline = part("body")?.outline;
  const picture = svg("svg", { viewBox: "-1 -1 2 2", "aria-hidden": "true" });
  picture.append(
    outline?.length
      ? svg("polygon", { class: "hull", points: outline.map(([x, y]) => `${x / extent()},${-y / extent()}`).join(" ") })
      : svg("circle", { class: "hull", r: "1" }),
    svg("path", { class: "nose", d: "M.56 0-.34-.42-.14 0-.34.42Z", transform: outline?.length ? "scale(0.7)" : "" }),
  );
  return picture;
}

/** @param {string} name @param {number} index */
function newFigure(name, index) {
  const rotor = span("rotor", drawBody());
  const element = span("robot", rotor, span("tag", name));
  element.style.setProperty("--colour", robotColour(index));
  element.style.setProperty("--extent", String(extent()));
  const marker = pin([0, 0], element, { interactive: true, draggable: isDrafting(), zIndexOffset: 1000 }).addTo(map);
  marker.on("click", () => update({ robot: name, area: null, tab: state.tab === "job" ? "job" : "fleet" }));
  marker.on("dragstart", () => {
    dragging = true;
    handle.remove();
  });
  marker.on("dragend", () => {
    const [x, y] = toPoint(marker.getLatLng()).map((metres) => Math.round(metres * 100) / 100);
    dragging = false;
    update({ robot: name });
    changeRobot(name, { x, y }).catch(complain);
  });
  return { name, marker, element, rotor, pose: null };
}

const selected = () => figures.find(({ name }) => name === state.robot);

/** Where the handle points, in whole degrees and drawn to each eighth of a turn. @param {Pose} pose */
function handleYaw(pose) {
  const [x, y] = toPoint(handle.getLatLng());
  const degrees = (Math.atan2(y - pose.y, x - pose.x) * 180) / Math.PI;
  const eighth = Math.round(degrees / 45) * 45;
  return Number((((Math.abs(degrees - eighth) < 4 ? eighth : Math.round(degrees)) * Math.PI) / 180).toFixed(4));
}

handle.on("drag", () => {
  const figure = selected();
  dragging = true;
  if (figure?.pose) {
    place(figure, { ...figure.pose, yaw: handleYaw(figure.pose) });
  }
});
handle.on("dragend", () => {
  dragging = false;
  changeRobot(state.robot, { yaw: selected()?.pose?.yaw ?? 0 }).catch(complain);
});

/** @param {Figure} figure @param {Pose | null} pose */
function place(figure, pose) {
  figure.element.hidden = !pose;
  if (pose && (pose.x !== figure.pose?.x || pose.y !== figure.pose.y || pose.yaw !== figure.pose.yaw || isDrafting())) {
    figure.marker.setLatLng(toLatLng([pose.x, pose.y]));
    figure.rotor.style.rotate = `${-pose.yaw}rad`;
  }
  figure.pose = pose;
}

/** @param {Parts["poses"][number] | undefined} sent */
const poseOf = (sent) => (sent ? { x: sent[0] / 1000, y: sent[1] / 1000, yaw: sent[2] / 100 } : null);

/** @param {Pose | null | undefined} from @param {Pose | null} to @param {number} share */
function between(from, to, share) {
  if (!from || !to || share >= 1) {
    return to;
  }
  const turn = Math.atan2(Math.sin(to.yaw - from.yaw), Math.cos(to.yaw - from.yaw));
  return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share, yaw: from.yaw + turn * share };
}

function glide() {
  const share = (performance.now() - glideBegan) / glideMs;
  figures.forEach((figure, i) => place(figure, between(glideFrom[i], poseOf(part("poses")?.[i]), share)));
  const began = glideBegan;
  if (share < 1) {
    requestAnimationFrame(() => began === glideBegan && glide());
  }
}

/** Whether a name tag on a robot's right would lie over another robot. @param {string} name @param {Pose | null} own */
function wouldHideAnother(name, own) {
  const reach = 2 * extent() * state.scale + 36 + 7 * name.length;
  return figures.some(({ pose }) => own && pose && pose.x > own.x && (pose.x - own.x) * state.scale < reach && Math.abs(pose.y - own.y) * state.scale < 18);
}

export function syncRobots() {
  if (dragging) {
    return;
  }
  const names = robots().map(({ name }) => name);
  fleetChanged([part("body"), state.dark, isDrafting(), ...names], () => {
    figures.forEach(({ marker }) => marker.remove());
    figures = names.map(newFigure);
    map.getContainer().classList.toggle("crowded", names.length >= crowd);
  });
  if (showsFilm() && state.film) {
    const { from, to, share } = state.film.posesAround(state.time);
    figures.forEach((figure, i) => place(figure, between(poseOf(from[i]), poseOf(to[i]), share)));
  } else if (showsMission()) {
    posesChanged([part("poses"), figures], () => {
      [glideFrom, glideBegan] = [figures.map(({ pose }) => pose), performance.now()];
      glide();
    });
  } else {
    figures.forEach((figure, i) => place(figure, draft().robots[i]));
  }
  figures.forEach(({ name, element, pose }, i) => {
    element.classList.toggle("flipped", figures.length < crowd && wouldHideAnother(name, pose));
    const hasFailed = showsFilm() && failures().some(({ robot, at }) => robot === name && at <= state.time);
    const isOut = showsMission() ? (part("fleet")?.robots[i].level ?? 0) >= 2 : part("work")?.robot === name;
    element.classList.toggle("troubled", hasFailed || isOut);
    element.classList.toggle("selected", name === state.robot);
    element.classList.toggle("turnable", name === state.robot && isDrafting());
  });
  const pose = isDrafting() && selected()?.pose;
  if (pose) {
    const reach = Math.max(extent(), 11 / state.scale) + 30 / state.scale;
    handle.setLatLng(toLatLng([pose.x + reach * Math.cos(pose.yaw), pose.y + reach * Math.sin(pose.yaw)])).addTo(map);
  } else {
    handle.remove();
  }
}

/** Pans to a robot that is out of view. @param {string} name @param {DOMRect} within */
export function revealRobot(name, { left, top, right, bottom }) {
  const pose = figures.find((figure) => figure.name === name)?.pose;
  if (pose) {
    map.panInside(toLatLng([pose.x, pose.y]), { paddingTopLeft: [left + 30, top + 30], paddingBottomRight: [innerWidth - right + 30, innerHeight - bottom + 30] });
  }
}
