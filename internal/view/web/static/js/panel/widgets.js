// Small parts of the panels. Preact makes text of every string, so no name can become markup.

import { state, update } from "../state.js";
import { sentence } from "../words.js";

export const { h } = preact;

/** Strokes on a square of 24. */
const icons = {
  select: "M5 4l5.5 15 2.3-6.2L19 10.5z",
  robot: "M12 3.5a8.5 8.5 0 1 0 0 17 8.5 8.5 0 0 0 0-17zM16 12l-6-3.5v7z",
  zones: "M4 8V6a2 2 0 0 1 2-2h2M16 4h2a2 2 0 0 1 2 2v2M20 16v2a2 2 0 0 1-2 2h-2M8 20H6a2 2 0 0 1-2-2v-2M11 4h2M11 20h2M4 11v2M20 11v2",
  keepouts: "M12 3.5a8.5 8.5 0 1 0 0 17 8.5 8.5 0 0 0 0-17zM6 6l12 12",
  rooms: "M4 4h16v16H4zM11 4v6M11 14v6M11 12h0M4 12h3M15 12h5",
  undo: "M8 5L4 9l4 4M4 9h10a5.5 5.5 0 0 1 0 11h-4",
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  fit: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
  play: "M8 5v14l11-7z",
  pause: "M8.5 5v14M15.5 5v14",
  replan: "M20 5v5h-5M19.5 10a8 8 0 1 0 .3 4",
  back: "M19 12H5M11 6l-6 6 6 6",
  remove: "M4 7h16M10 4h4M6.5 7l1 13h9l1-13M10 11v5M14 11v5",
  close: "M6 6l12 12M18 6L6 18",
  download: "M12 4v11M7.5 11l4.5 4.5 4.5-4.5M5 20h14",
  copy: "M9 9h11v11H9zM5 15H4V4h11v1",
  check: "M5 12.5l4.5 4.5L19 7.5",
  warning: "M12 4L2.5 20h19zM12 10v4.5M12 17.4v.1",
  sun: "M12 8a4 4 0 1 0 0 8 4 4 0 0 0 0-8zM12 2.5v2M12 19.5v2M2.5 12h2M19.5 12h2M5.3 5.3l1.4 1.4M17.3 17.3l1.4 1.4M5.3 18.7l1.4-1.4M17.3 6.7l1.4-1.4",
  moon: "M20 14.5A8.5 8.5 0 0 1 9.5 4 8.5 8.5 0 1 0 20 14.5z",
  fail: "M13 3L5 13.5h6L10.5 21 19 10h-6z",
  edit: "M4 20l1-4.5L16 4.5 19.5 8l-11 11zM13.5 7l3.5 3.5",
  split: "M9 5H4v14h5M15 5h5v14h-5M12 3v18",
  merge: "M3 12h6.5M6.5 9l3 3-3 3M21 12h-6.5M17.5 9l-3 3 3 3M4 6V4h16v2M4 18v2h16v-2",
  locate: "M12 7a5 5 0 1 0 0 10 5 5 0 0 0 0-10zM12 3v4M12 17v4M3 12h4M17 12h4",
};

/** @typedef {keyof typeof icons} IconName */

/** @param {IconName} name */
export const icon = (name) => h("svg", { class: `icon icon-${name}`, viewBox: "0 0 24 24", "aria-hidden": true }, h("path", { d: icons[name] }));

/** @param {IconName | null} name @param {string} label @param {(event: MouseEvent) => unknown} onClick @param {Record<string, unknown>} [more] */
export const button = (name, label, onClick, more) => h("button", { type: "button", class: "button", onClick, ...more }, name && icon(name), h("span", null, label));

/** @param {IconName} name @param {string} label @param {() => unknown} onClick @param {Record<string, unknown>} [more] */
export const iconButton = (name, label, onClick, more) => h("button", { type: "button", class: "icon-button", title: label, "aria-label": label, onClick, ...more }, icon(name));

/** A bar, which runs to and fro if its share is not known. @param {number | null} share @param {string} label @param {string} [colour] */
export function bar(share, label, colour) {
  const value = share === null ? undefined : Math.round(share * 100);
  return h("span", { class: "bar", role: "progressbar", "aria-label": label, "aria-valuenow": value },
    h("i", { style: { width: share === null ? "" : `${share * 100}%`, background: colour ?? "" } }));
}

/** @param {"info" | "warn" | "bad"} kind @param {string} text */
export const note = (kind, text) => h("p", { class: `note ${kind}`, role: kind === "bad" ? "alert" : undefined }, kind !== "info" && icon("warning"), h("span", null, sentence(text)));

/** @param {IconName} name @param {string} title @param {string} text @param {Child} [action] */
export const empty = (name, title, text, action) => h("div", { class: "empty" }, icon(name), h("h2", null, title), h("p", null, text), action);

/** @param {string} title @param {Child} action @param {Child[]} children */
export const section = (title, action, ...children) => h("section", { class: "section", key: title }, h("header", null, h("h2", null, title), action), ...children);

/** @type {Map<string, string>} Why each field's last value was refused. */
const refusals = new Map();

/**
 * A labelled input that is committed on Enter or on leaving it, and shows why a value was refused.
 * @param {{id: string, label: string, value: string, commit: (text: string) => Promise<unknown>,
 *   help?: string, unit?: string, placeholder?: string, kind?: string, choices?: string[], changed?: boolean, long?: boolean}} field
 */
export function field({ id, label, value, commit, help, unit, placeholder, kind = "text", choices = [], changed, long }) {
  const send = (/** @type {string} */ text) =>
    commit(text.trim()).then(() => refusals.delete(id), (error) => refusals.set(id, error.message)).finally(() => update());
  const focused = /** @type {HTMLInputElement | null} */ (document.activeElement);
  const refusal = refusals.get(id);
  const common = {
    id, disabled: state.link !== "open", "aria-invalid": refusal !== undefined, "aria-describedby": help || refusal ? `${id}-help` : undefined,
    onChange: (/** @type {Event} */ { target }) => {
      const input = /** @type {HTMLInputElement} */ (target);
      send(kind === "switch" ? String(input.checked) : input.value);
    },
  };
  const options = choices.map((choice) => h("option", { value: choice }, choice));
  const inputs = {
    switch: () => h("input", { ...common, type: "checkbox", role: "switch", class: "switch", checked: value === "true" }),
    choice: () => h("select", { ...common, value }, options),
    text: () => h("span", { class: "input" },
      h("input", {
        ...common, type: "text", placeholder, autocomplete: "off", spellcheck: false, list: choices.length > 0 ? `${id}-choices` : undefined,
        // What is being typed outlasts a change from the server.
        value: focused?.id === id ? focused.value : value,
      }),
      unit && h("span", { class: "unit" }, unit),
      choices.length > 0 && h("datalist", { id: `${id}-choices` }, options)),
  };
  return h("div", { class: `field ${long ? "long" : ""} ${changed ? "changed" : ""}`, key: id },
    h("label", { for: id }, label),
    inputs[kind === "switch" || kind === "choice" ? kind : "text"](),
    (refusal || help) && h("p", { id: `${id}-help`, class: refusal ? "help refusal" : "help", role: refusal ? "alert" : undefined }, sentence(refusal ?? help ?? "")));
}

/** Throws unless the text is a number. @param {string} text */
export function numberIn(text) {
  if (text === "" || !Number.isFinite(Number(text))) {
    throw new Error("give a number, with a point for decimals");
  }
  return Number(text);
}
