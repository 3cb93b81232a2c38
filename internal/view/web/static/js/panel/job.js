// A new job for the live node.

import { edit } from "../edits.js";
import { isOffline, post } from "../link.js";
import { complain, draft, notify, update } from "../state.js";
import { plural } from "../words.js";
import { areaSection, roomSection } from "./areas.js";
import { button, field, h, note, numberIn } from "./widgets.js";

/** @type {Draft | null} The job that the user is being asked to confirm. */
let proposed = null;

/** @param {Draft | null} job */
function propose(job) {
  proposed = job;
  update();
}

async function start() {
  const { picked, inOrder, zones, settings } = draft();
  propose(null);
  notify(await post("start", { rooms: picked, inOrder, zone: zones, passes: Number(settings.passes ?? 0) }));
  update({ tab: "fleet", tool: "select", area: null, ownDraft: null, sheetOpen: false });
}

export function Job() {
  const { picked, zones, settings } = draft();
  const what = [picked.length > 0 && plural(picked.length, "room"), zones.length > 0 && plural(zones.length, "zone")].filter(Boolean).join(" within ") || "the whole floor";
  const isProposed = proposed === draft();
  const primary = { class: "button primary", disabled: isOffline() };
  return [
    roomSection(),
    areaSection("zones"),
    field({
      id: "job-passes", label: "Passes", kind: "number", value: settings.passes ?? "", placeholder: "as set", help: "times to sweep the floor, each across the last",
      commit: async (text) => edit({ settings: text ? { passes: String(Math.round(numberIn(text))) } : {} }),
    }),
    h("div", { class: "footer" },
      isProposed && note("warn", `Robots may set off at once to sweep ${what}. The job in hand, and what it has swept, are dropped.`),
      h("div", { class: "actions" },
        // The way back keeps the keyboard's focus, and a double click's second half confirms nothing.
        isProposed ? button(null, "Back", () => propose(null)) : button("play", `Sweep ${what}…`, () => propose(draft()), primary),
        isProposed && button("check", "Start the job", ({ detail }) => detail < 2 && start().catch(complain), primary))),
  ];
}
