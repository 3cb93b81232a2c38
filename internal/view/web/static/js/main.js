import { undo } from "./edits.js";
import { runFilm, togglePlay } from "./film.js";
import { connect } from "./link.js";
import { frameFloor, syncGround } from "./map/ground.js";
import { syncRobots } from "./map/robots.js";
import { stretchBand, syncShapes } from "./map/shapes.js";
import { syncSwept } from "./map/swept.js";
import { centre, map, toPoint } from "./map/view.js";
import { App } from "./panel/app.js";
import { draft, isDrafting, mode, onChange, part, showsFilm, state, update, watcher } from "./state.js";
import { applyTheme } from "./theme.js";
import { cancelTool, chooseTool, finishShape, removeSelected, toolsOnOffer, useTool } from "./tools.js";

const modeChanged = watcher();

onChange(() => {
  modeChanged([mode(), part("page")?.title], () => {
    document.title = mode() ? `${part("page")?.title} · fleetcover` : "fleetcover";
    update({ tool: isDrafting() && draft().robots.length === 0 ? "robot" : "select", tab: "fleet", ownDraft: null });
  });
  runFilm();
  preact.render(preact.h(App, null), /** @type {HTMLElement} */ (document.getElementById("app")));
  syncGround();
  syncSwept();
  syncShapes();
  syncRobots();
  document.body.dataset.link = state.link;
  document.body.classList.toggle("outdated", isDrafting() && part("work")?.stage === "quick");
});

/** @param {Point} place */
function pointAt(place) {
  stretchBand(place);
  document.querySelector(".pointer")?.replaceChildren(place.map((metres) => metres.toFixed(2)).join(", "));
}

// The second half of a double click only finishes a shape.
map.on("click", ({ latlng, originalEvent }) => (originalEvent.detail < 2 || state.corners.length > 0) && useTool(toPoint(latlng)));
map.on("mousemove", ({ latlng }) => pointAt(toPoint(latlng)));
map.on("moveend", () => map.getContainer().matches(".by-keyboard :focus") && pointAt(centre()));

addEventListener("pointerdown", () => document.body.classList.remove("by-keyboard"));
addEventListener("keydown", ({ key }) => /^(Tab|Enter|Arrow)/.test(key) && document.body.classList.add("by-keyboard"), true);

addEventListener("keydown", (event) => {
  const target = /** @type {HTMLElement} */ (event.target);
  const isOnMap = target === map.getContainer();
  const key = event.key.toLowerCase();
  const tool = toolsOnOffer().find((offer) => offer.key === key)?.tool;
  const keys = new Map([
    ["escape", cancelTool], ["delete", removeSelected], ["backspace", removeSelected], ["f", finishShape], ["0", () => frameFloor()],
    ["enter", isOnMap ? () => useTool(centre()) : undefined],
    [" ", showsFilm() && !target.matches("button, summary") ? togglePlay : undefined],
  ]);
  const withControl = key === "z" && !event.shiftKey && isDrafting() ? undo : undefined;
  const action = event.ctrlKey || event.metaKey ? withControl : tool ? () => chooseTool(tool) : keys.get(key);
  if (action && !event.altKey && !target.matches("input:not([type=range], [type=checkbox]), select")) {
    event.preventDefault();
    action();
  }
});

document.addEventListener("visibilitychange", connect);
applyTheme();
connect();
