// All that the page shows follows from this one object.

/** @typedef {"select" | "robot" | "zones" | "keepouts" | "rooms" | "split" | "merge"} Tool */

export const state = {
  /** @type {"connecting" | "open" | "lost" | "locked"} */
  link: "connecting",
  /** Why the link is lost or locked, if the server said. */
  linkNote: "",
  /** @type {Pieces} */
  scene: {},
  /** @type {Draft | null} What the server has yet to confirm or, on a live node, the next job. */
  ownDraft: null,

  /** @type {import("./film.js").Film | null} */
  film: null,
  rehearsing: false,
  playing: false,
  time: 0,
  rate: 10,

  /** @type {Tool} */
  tool: "select",
  /** @type {Point[]} Those of the shape that is being drawn. */
  corners: [],
  /** The names of the selected robot and room. */
  robot: "",
  room: "",
  /** @type {{kind: "zones" | "keepouts", index: number} | null} */
  area: null,

  tab: "fleet",
  sheetOpen: false,
  dark: false,
  /** Pixels to a metre. */
  scale: 1,
  /** @type {{text: string, bad: boolean} | null} */
  notice: null,
};

/** @type {(() => void)[]} */
const listeners = [];
let scheduled = false;

/** @param {() => void} listener is called once a frame in which the state has changed */
export function onChange(listener) {
  listeners.push(listener);
}

/** @param {Partial<typeof state>} [change] */
export function update(change) {
  Object.assign(state, change);
  if (!scheduled) {
    scheduled = true;
    requestAnimationFrame(() => {
      scheduled = false;
      listeners.forEach((listener) => listener());
    });
  }
}

export const mode = () => state.scene.page?.[0].mode;
export const showsFilm = () => state.film !== null && (state.rehearsing || mode() === "bag");
/** Whether a mission is on show, and not a draft. */
export const showsMission = () => mode() !== "plan" || showsFilm();
export const isDrafting = () => mode() === "plan" && !state.rehearsing;

/**
 * A part as it is now or, in a film, as it was at the slider's time.
 * @template {keyof Parts} Name
 * @param {Name} name
 * @returns {Parts[Name][]}
 */
export function pieces(name) {
  return (showsFilm() ? state.film?.pieces(name, state.time) : undefined) ?? state.scene[name] ?? [];
}

/**
 * @template {keyof Parts} Name
 * @param {Name} name
 * @returns {Parts[Name] | undefined}
 */
export const part = (name) => pieces(name)[0] ?? undefined;

/** The robots on show, in the order of their colours. @returns {{name: string}[]} */
export const robots = () => (showsMission() ? part("fleet")?.robots : draft().robots) ?? [];

/** @type {Draft} */
export const blankDraft = { revision: 0, robots: [], zones: [], keepouts: [], rooms: [], picked: [], inOrder: false, settings: {} };

export const draft = () => state.ownDraft ?? part("draft") ?? blankDraft;
export const rooms = () => part("rooms") ?? draft().rooms;

let noticeTimer = 0;

/** Tells the user something in passing. @param {string} text */
export function notify(text, bad = false) {
  clearTimeout(noticeTimer);
  noticeTimer = window.setTimeout(() => update({ notice: null }), bad ? 10_000 : 3000);
  update({ notice: { text, bad } });
}

/** @param {unknown} error */
export function complain(error) {
  notify(error instanceof Error ? error.message : String(error), true);
}

/** Makes a function that runs its task only when the inputs are not those of the last call. */
export function watcher() {
  /** @type {unknown[] | undefined} */
  let last;
  return (/** @type {unknown[]} */ inputs, /** @type {() => void} */ task) => {
    if (inputs.length !== last?.length || inputs.some((input, i) => input !== last?.[i])) {
      last = inputs;
      task();
    }
  };
}
