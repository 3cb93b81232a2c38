// Changes to the draft. They show at once, go to the server in order, and can be undone.

import { post } from "./link.js";
import { complain, draft, mode, notify, onChange, part, state, update } from "./state.js";

/** @type {Draft[]} */
const history = [];
let queue = Promise.resolve();
let waiting = 0;
/** The revision that the server gave our last change. */
let confirmed = 0;

// The draft on show is our own until the stream has caught up with it, and so with its plan's state.
onChange(() => {
  if (state.link !== "open") {
    confirmed = 0;
  }
  if (mode() === "plan" && state.ownDraft && waiting === 0 && (part("draft")?.revision ?? 0) >= confirmed) {
    state.ownDraft = null;
  }
});

/** @type {Draft | undefined} */
let lastServed;

// Revisions go back only when the program has restarted, and then this page holds the only copy of the work.
onChange(() => {
  const [earlier, served] = [lastServed, part("draft")];
  lastServed = served;
  if (earlier && served && served.revision < earlier.revision) {
    history.push(earlier);
    notify("The program has restarted. Undo brings back your draft.", true);
  }
});

/** @param {string} action @param {unknown} body @param {Draft} [before] is what undoing goes back to */
function send(action, body, before) {
  waiting++;
  const sent = queue.then(async () => {
    try {
      confirmed = (await post(action, body)).revision;
      if (before) {
        history.push(before);
      }
    } finally {
      waiting--;
      update();
    }
  });
  queue = sent.catch(() => {});
  return sent;
}

/** Rejects with the server's reason. @param {Partial<Draft>} change */
export async function tryEdit(change) {
  const before = draft();
  update({ ownDraft: { ...before, ...change } });
  if (mode() === "plan") {
    await send("edit", change, before);
  }
}

/** @param {Partial<Draft>} change */
export const edit = (change) => tryEdit(change).catch(complain);

/** Has the server work out a change. @param {"find-rooms" | "split-room" | "merge-rooms"} action @param {unknown} body */
export const editRooms = (action, body) => send(action, body, draft()).catch(complain);

export const isEditing = () => waiting > 0 || state.ownDraft !== null;
export const canUndo = () => history.length > 0;

export function undo() {
  const earlier = history.pop();
  if (earlier) {
    update({ ownDraft: earlier, area: null });
    send("edit", { ...earlier, revision: undefined }).catch(complain);
  }
}

/** @param {Point} place */
export function addRobot([x, y]) {
  const { robots } = draft();
  let number = robots.length + 1;
  while (robots.some(({ name }) => name === `r${number}`)) {
    number++;
  }
  update({ robot: `r${number}`, area: null, tab: "fleet" });
  edit({ robots: [...robots, { name: `r${number}`, x, y, yaw: 0 }] });
}

/** @param {string} name @param {Partial<Robot>} change */
export async function changeRobot(name, change) {
  await tryEdit({ robots: draft().robots.map((robot) => (robot.name === name ? { ...robot, ...change } : robot)) });
  if (change.name && state.robot === name) {
    update({ robot: change.name });
  }
}

/** @param {string} name */
export function removeRobot(name) {
  update({ robot: "" });
  edit({ robots: draft().robots.filter((robot) => robot.name !== name) });
}

/** @param {"zones" | "keepouts"} kind @param {number} index */
export function removeArea(kind, index) {
  update({ area: null });
  edit({ [kind]: draft()[kind].filter((_, i) => i !== index) });
}

/** @param {string} name */
export function togglePicked(name) {
  const { picked } = draft();
  edit({ picked: picked.includes(name) ? picked.filter((other) => other !== name) : [...picked, name] });
}

/** @param {string} name @param {Partial<Room>} change */
export async function changeRoom(name, change) {
  const { rooms, picked } = draft();
  const renamed = change.name ?? name;
  await tryEdit({
    rooms: rooms.map((room) => (room.name === name ? { ...room, ...change } : room)),
    picked: picked.map((other) => (other === name ? renamed : other)),
  });
  if (state.room === name) {
    update({ room: renamed });
  }
}
