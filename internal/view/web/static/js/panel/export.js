import { isEditing } from "../edits.js";
import { fetchFile, isOffline } from "../link.js";
import { complain, draft, notify, part, update, watcher } from "../state.js";
import { button, empty, h, icon, note, section } from "./widgets.js";

/** @param {string} name */
async function download(name) {
  const href = URL.createObjectURL(await (await fetchFile(name)).blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

let commandLine = "";
const draftChanged = watcher();

async function fetchCommand() {
  commandLine = (await (await fetchFile("plan.sh")).text()).replace(/^(#.*\n)+/, "").trim();
  update();
}

/** Browsers give a page the clipboard only on loopback or HTTPS. Elsewhere the text is left selected. */
async function copyCommand() {
  getSelection()?.selectAllChildren(/** @type {Element} */ (document.querySelector(".command")));
  if (navigator.clipboard) {
    await navigator.clipboard.writeText(commandLine);
    notify("copied");
  }
}

export function Export() {
  const { robots, zones, keepouts, rooms, settings } = draft();
  const isPlanned = part("work")?.stage === "done" && !isEditing();
  draftChanged([part("draft")], () => part("draft")?.robots.length && fetchCommand().catch(complain));
  if (robots.length + zones.length + keepouts.length + rooms.length === 0) {
    return empty("download", "Nothing to download yet", "Place a robot to get a plan, its files and the command that repeats it.");
  }
  /** @type {[name: string, what: string, count: number, needsPlan?: boolean][]} */
  const files = [
    ["plan.json", "Paths, regions and certificate", robots.length, true],
    ["fleet.yaml", "The robots and their starts", robots.length],
    ["zone.geojson", "The floor to sweep", zones.length],
    ["keepout.geojson", "Where no robot may go", keepouts.length],
    ["rooms.geojson", "The rooms and their names", rooms.length],
    ["parameters.yaml", zones.length + keepouts.length > 0 ? "For the ROS 2 node, without zones and keep-outs" : "For the ROS 2 node", robots.length],
    ["plan.sh", "The command below", robots.length],
  ];
  const fetching = (/** @type {string} */ name) => () => download(name).catch(complain);
  return [
    section("Files", button("download", "All as zip", fetching("job.zip"), { class: "button quiet small", disabled: !isPlanned || isOffline() }),
      h("ul", { class: "list" }, files.filter(([, , count]) => count > 0).map(([name, what, , needsPlan]) =>
        h("li", null, h("button", { type: "button", class: "item file", disabled: (needsPlan && !isPlanned) || isOffline(), onClick: fetching(name) },
          h("span", { class: "name" }, name, h("span", { class: "detail" }, what)), icon("download")))))),
    robots.length > 0 && section("Repeat this plan", button("copy", "Copy", () => copyCommand().catch(complain), { class: "button quiet small" }),
      h("pre", { class: "command" }, commandLine),
      h("p", { class: "help" }, "Run it in the folder that has the files."),
      parseFloat(settings.time_limit) > 0 && note("warn", "With a time limit, the plan depends on the machine's speed.")),
  ];
}
