// A new job for the live node.

import { edit } from "../edits.js";
import { isOffline, post } from "../link.js";
import { complain, draft, notify, part, update } from "../state.js";
import { plural } from "../words.js";
import { areaSection, roomSection } from "./areas.js";
import { button, field, h, note, numberIn } from "./widgets.js";

/** @type {"" | "start" | "cancel"} What the user is being asked to confirm. */
let asking = "";

/** @param {"" | "start" | "cancel"} question */
function ask(question) {
  asking = question;
  update();
}

/** @param {string} action @param {unknown} body */
async function order(action, body) {
  ask("");
  notify(await post(action, body));
  update({ tab: "fleet", tool: "select", area: null, ownDraft: null, sheetOpen: false });
}

export function Job() {
  const { picked, inOrder, zones, settings } = draft();
  const isUnderWay = ["planned", "running", "paused", "planning"].includes(part("fleet")?.state ?? "");
  const what = [picked.length > 0 && plural(picked.length, "room"), zones.length > 0 && plural(zones.length, "zone")].filter(Boolean).join(" within ") || "the whole floor";
  const confirmed = {
    start: () => order("start", { rooms: picked, inOrder, zone: zones, passes: Number(settings.passes ?? 0) }).catch(complain),
    cancel: () => order("cancel", {}).catch(complain),
  };
  const disabled = isOffline();
  return [
    roomSection(),
    areaSection("zones"),
    field({
      id: "job-passes", label: "Passes", kind: "number", value: settings.passes ?? "", placeholder: "as set", help: "times to sweep the floor, each across the last",
      commit: async (text) => edit({ settings: text ? { passes: String(Math.round(numberIn(text))) } : {} }),
    }),
    h("div", { class: "footer" },
      asking && note("warn", asking === "start"
        ? `Robots may set off at once to sweep ${what}. What has been swept so far is forgotten.`
        : "The robots stop where they are, and the job is dropped."),
      h("div", { class: "actions" },
        // The first button stays in place, and so keeps the keyboard's focus.
        asking
          ? button("check", asking === "start" ? "Start the job" : "Cancel the job", confirmed[asking], { class: "button primary", disabled })
          : button("play", `Sweep ${what}`, () => ask("start"), { class: "button primary", disabled }),
        asking ? button(null, "Back", () => ask("")) : isUnderWay && button("stop", "Cancel job", () => ask("cancel"), { disabled }))),
  ];
}
