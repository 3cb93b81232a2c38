// What floats over the map: tools, messages, zoom and the slider.

import { canUndo, undo } from "../edits.js";
import { rates, togglePlay } from "../film.js";
import { floorHas, frameFloor, keepFramed } from "../map/ground.js";
import { zoomBy } from "../map/view.js";
import { isDrafting, mode, part, showsFilm, showsMission, state, update } from "../state.js";
import { cancelTool, chooseTool, finishShape, hint, isDrawing, toolsOnOffer } from "../tools.js";
import { amount, clock, duration, sentence } from "../words.js";
import { bar, button, h, icon, iconButton } from "./widgets.js";

export function Overlay() {
  const hasTools = toolsOnOffer().length > 0;
  const hasTimeline = state.rehearsing || mode() === "bag";
  return h("div", { class: `overlay ${hasTools ? "with-tools" : ""} ${hasTimeline ? "with-timeline" : ""}` },
    h("div", { class: "top" }, hasTools && h(Toolbar, null), h(Messages, null)),
    h("div", { class: "clearing", ref: keepFramed },
      h("i", { class: "cross" }),
      !part("floor") && state.link !== "lost" && h("p", { class: "awaiting" }, h("i", { class: "spinner" }), mode() === "live" ? "Waiting for a map" : "Loading the map")),
    h("div", { class: "bottom" },
      h("div", { class: "corner" },
        h(Legend, null),
        h(Ruler, null),
        h("div", { class: "zoom card" },
          iconButton("plus", "Zoom in", () => zoomBy(1)), iconButton("minus", "Zoom out", () => zoomBy(-1)), iconButton("fit", "Show the whole map", () => frameFloor()))),
      hasTimeline && h(Timeline, null)));
}

function Toolbar() {
  const current = state.tool === "split" || state.tool === "merge" ? "rooms" : state.tool;
  return h("div", { class: "toolbar card", role: "group", "aria-label": "Tools" },
    toolsOnOffer().map(({ tool, label, key }) =>
      button(tool, label, () => chooseTool(tool), { class: "tool", "aria-pressed": tool === current, "aria-keyshortcuts": key, title: `${label} (${key.toUpperCase()})` })),
    isDrafting() && [h("i", { class: "divider" }), iconButton("undo", "Undo", undo, { disabled: !canUndo() })]);
}

function Messages() {
  const { notice, link, linkNote, tool, corners } = state;
  const advice = link === "open" && toolsOnOffer().length > 0 && hint();
  const job = showsMission() && link === "open" && part("floor") ? part("fleet") : undefined;
  // The share that the message begins with is the panel's headline.
  const trouble = job?.level ? job.message.replace(/^[\d.]+ % swept[^;]*; /, "") : "";
  return [
    h("div", { role: "alert" },
      link === "lost" && h("p", { class: "message lost" }, h("i", { class: "spinner" }), sentence(linkNote || "connection lost. Trying again…")),
      notice?.bad && h("p", { class: "message bad" }, icon("warning"), h("span", null, sentence(notice.text)), iconButton("close", "Dismiss", () => update({ notice: null })))),
    h("div", { role: "status" },
      trouble && h("p", { class: `message ${job?.level === 1 ? "warn" : "bad"}` }, icon("warning"), h("span", null, sentence(trouble))),
      notice && !notice.bad && h("p", { class: "message" }, icon("check"), sentence(notice.text)),
      advice && !notice && h("p", { class: "message hint" }, h("span", null, advice),
        isDrawing() && corners.length >= 2 && button(null, "Finish", finishShape, { class: "button primary small" }),
        (corners.length > 0 || tool === "split" || tool === "merge") && button(null, "Cancel", cancelTool, { class: "button small" }))),
  ];
}

/** Explains only what is on the map. */
function Legend() {
  /** @type {[key: string, label: string, isShown: unknown][]} */
  const entries = [
    ["missed", "Missed", part("missed")?.losses.length],
    ["transit", "Tool off", part("plan")?.robots.some(({ sweeping }) => sweeping)],
    ["slow", "Slow ground", floorHas("slow")],
    ["kept-out", "Keep-out mask", floorHas("kept-out")],
  ];
  const shown = entries.filter(([, , isShown]) => isShown);
  return shown.length > 0 && h("ul", { class: "legend", "aria-label": "Key" }, shown.map(([key, label]) => h("li", null, h("i", { class: `key ${key}` }), label)));
}

function Ruler() {
  const most = 96 / state.scale;
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = power * ([5, 2].find((step) => step * power <= most) ?? 1);
  return part("floor") && h("div", { class: "ruler", "aria-hidden": true },
    h("span", { class: "pointer" }), h("span", { class: "length", style: { width: `${metres * state.scale}px` } }, amount(metres, "m")));
}

function Timeline() {
  const { film, time, playing, rate } = state;
  const rehearsal = part("rehearsal");
  if (!film || !showsFilm() || rehearsal?.busy) {
    return h("div", { class: "timeline card busy" },
      h("span", null, rehearsal?.error ? "The job cannot be simulated" : rehearsal?.busy ? "Simulating the job…" : "Loading…"),
      !rehearsal?.error && bar(rehearsal?.progress || null, "Simulation"));
  }
  const valueOf = (/** @type {Event} */ { target }) => Number(/** @type {HTMLInputElement} */ (target).value);
  const along = (/** @type {number} */ at) => `${(100 * at) / (film.length || 1)}%`;
  const steps = 1000;
  return h("div", { class: "timeline card", role: "group", "aria-label": "Playback" },
    iconButton(playing ? "pause" : "play", playing ? "Pause playback" : "Play", togglePlay, { class: "icon-button primary" }),
    h("span", { class: "time" }, clock(time)),
    h("div", { class: "slider", style: { "--along": along(time) } },
      h("div", { class: "marks" }, film.marks.slice(0, 200).map(({ at }) => h("i", { style: { left: along(at) } }))),
      h("input", {
        type: "range", min: 0, max: steps, value: (steps * time) / (film.length || 1), "aria-label": "Time", "aria-valuetext": duration(time),
        onInput: (/** @type {Event} */ event) => update({ time: (valueOf(event) / steps) * film.length, playing: false }),
      })),
    h("span", { class: "time total" }, clock(film.length)),
    h("select", { "aria-label": "Playback speed", value: rate, onChange: (/** @type {Event} */ event) => update({ rate: valueOf(event) }) },
      rates.map((value) => h("option", { value }, `${value}×`))));
}
