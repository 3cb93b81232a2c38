// The layout: a panel, which is a sheet on a phone, and what floats over the map beside it.

import { unlock } from "../link.js";
import { isDrafting, mode, part, state, update } from "../state.js";
import { toggleTheme } from "../theme.js";
import { Areas } from "./areas.js";
import { Export } from "./export.js";
import { Fleet } from "./fleet.js";
import { Job } from "./job.js";
import { Log } from "./log.js";
import { Missed } from "./missed.js";
import { Overlay } from "./overlay.js";
import { Settings } from "./settings.js";
import { Summary } from "./summary.js";
import { h, iconButton, note } from "./widgets.js";

/** @type {Record<string, [label: string, content: () => import("preact").VNode<never> | Child]>} */
const tabs = {
  fleet: ["Fleet", Fleet], areas: ["Areas", Areas], settings: ["Vehicle", Settings], job: ["New job", Job],
  missed: ["Missed", Missed], log: ["Log", Log], export: ["Export", Export],
};

function tabsOnOffer() {
  if (isDrafting()) {
    return ["fleet", "areas", "settings", "missed", "export"];
  }
  return mode() === "live" ? ["fleet", "job", "missed", "log"] : ["fleet", "missed", "log"];
}

export function App() {
  if (state.link === "locked") {
    return h(Lock, null);
  }
  return h("div", { class: "layout" }, h(Panel, null), h(Overlay, null));
}

const logo = () => h("img", { class: "logo", src: "icon.svg", alt: "" });

function Panel() {
  const page = part("page");
  const what = page && { plan: state.rehearsing ? "Rehearsal" : "Planning", live: "Live", bag: "Recording" }[page.mode];
  return h("section", { class: `panel card ${state.sheetOpen ? "open" : ""}`, "aria-label": "Job" },
    h(Grip, null),
    h("header", { class: "masthead" },
      logo(),
      h("div", null, h("h1", { title: page?.title }, page?.title ?? "fleetcover"), h("p", { title: page?.version }, what ? `fleetcover · ${what}` : "Connecting…")),
      iconButton(state.dark ? "sun" : "moon", state.dark ? "Use light colours" : "Use dark colours", toggleTheme)),
    page && [h(Summary, null), h(Tabs, null)]);
}

let gripY = 0;

/** Opens and closes the sheet, by a tap or a swipe. */
function Grip() {
  return h("button", {
    type: "button", class: "grip", "aria-label": "Details", "aria-expanded": state.sheetOpen,
    onPointerDown: (/** @type {PointerEvent} */ event) => {
      gripY = event.clientY;
      /** @type {Element} */ (event.target).setPointerCapture(event.pointerId);
    },
    onPointerUp: (/** @type {PointerEvent} */ { clientY }) => update({ sheetOpen: Math.abs(clientY - gripY) > 12 ? clientY < gripY : !state.sheetOpen }),
    // A click with no detail is the keyboard's.
    onClick: (/** @type {MouseEvent} */ { detail }) => detail === 0 && update({ sheetOpen: !state.sheetOpen }),
  });
}

function Tabs() {
  const offered = tabsOnOffer();
  const current = offered.includes(state.tab) ? state.tab : offered[0];
  const choose = (/** @type {string} */ tab) => update({ tab, sheetOpen: true, ...(tab !== current && { tool: "select", corners: [], area: null }) });
  const onKeyDown = (/** @type {KeyboardEvent} */ { key }) => {
    const step = Number(key === "ArrowRight") - Number(key === "ArrowLeft");
    if (step !== 0) {
      const next = offered[(offered.indexOf(current) + step + offered.length) % offered.length];
      choose(next);
      document.getElementById(`tab-${next}`)?.focus();
    }
  };
  return [
    h("div", { class: "tabs", role: "tablist", "aria-label": "Details", onKeyDown }, offered.map((tab) =>
      h("button", {
        key: tab, type: "button", role: "tab", id: `tab-${tab}`, "aria-selected": tab === current, "aria-controls": "details",
        tabIndex: tab === current ? 0 : -1, onClick: () => choose(tab),
      }, tabs[tab][0]))),
    h("div", { key: current, id: "details", class: "details", role: "tabpanel", tabIndex: 0, "aria-labelledby": `tab-${current}` }, h(tabs[current][1], null)),
  ];
}

function Lock() {
  const onSubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    unlock(/** @type {HTMLInputElement} */ (document.getElementById("token")).value);
  };
  return h("div", { class: "lock" }, h("form", { class: "card", onSubmit },
    logo(),
    h("h1", null, "This page is locked"),
    h("p", null, "Enter the token from the file that fleetcover was started with."),
    h("label", { for: "token" }, "Token"),
    h("span", { class: "input" }, h("input", { id: "token", type: "password", required: true, autofocus: true, autocomplete: "current-password" })),
    state.linkNote && note("bad", state.linkNote),
    h("button", { class: "button primary" }, "Unlock")));
}
