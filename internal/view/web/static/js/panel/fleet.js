import { changeRobot, removeRobot } from "../edits.js";
import { failures, setFailures } from "../film.js";
import { isOffline } from "../link.js";
import { revealRobot } from "../map/robots.js";
import { clearing } from "../map/view.js";
import { draft, isDrafting, mode, part, showsMission, state, update } from "../state.js";
import { robotColour } from "../theme.js";
import { chooseTool } from "../tools.js";
import { amount, clock, duration, plural, sentence } from "../words.js";
import { bar, button, empty, field, h, iconButton, note, numberIn } from "./widgets.js";

export const Fleet = () => (showsMission() ? missionFleet() : draftFleet());

/** @param {{name: string, index: number, figure: Child, detail: Child, share: number | null, tone?: string, action?: Child, editor?: Child}} row */
function row({ name, index, figure, detail, share, tone = "", action, editor }) {
  const isSelected = name === state.robot;
  const onClick = () => {
    update({ robot: isSelected ? "" : name, area: null });
    revealRobot(name, clearing());
  };
  return h("li", { key: index, class: isSelected ? "selected" : "" },
    h("div", { class: "row" },
      h("button", { type: "button", class: "robot-row", "aria-pressed": isSelected, onClick },
        h("i", { class: "swatch", style: { background: robotColour(index) } }),
        h("span", { class: "name" }, name),
        h("span", { class: "figure" }, figure),
        h("span", { class: `detail ${tone}` }, detail),
        share !== null && h("span", { class: "share", "aria-hidden": true }, bar(share, name, robotColour(index)))),
      action),
    isSelected && editor);
}

function draftFleet() {
  const [{ robots }, plan, work] = [draft(), part("plan"), part("work")];
  if (robots.length === 0) {
    return empty("robot", "Place your first robot", "Click the map where it starts. A plan appears at once, and follows every change that you make.",
      state.tool !== "robot" && button("plus", "Place a robot", () => chooseTool("robot")));
  }
  const longest = Math.max(1, ...(plan?.robots ?? []).map(({ seconds }) => seconds));
  return [
    h("ul", { class: "list" }, robots.map((robot, index) => {
      const share = plan?.robots.find(({ name }) => name === robot.name);
      const figures = share && [amount(share.area, "m²"), amount(share.length, "m"), share.recharges > 0 && plural(share.recharges, "recharge")];
      return row({
        name: robot.name, index, figure: share ? duration(share.seconds) : "", share: (share?.seconds ?? 0) / longest,
        ...(work?.robot === robot.name ? { detail: "Cannot start here", tone: "bad" } : { detail: figures?.filter(Boolean).join(" · ") ?? "No path yet" }),
        editor: isDrafting() && editor(robot),
      });
    })),
    isDrafting() && button("plus", "Add a robot", () => chooseTool("robot"), { class: "button quiet" }),
    plan?.warnings.map((warning) => note("warn", warning)),
  ];
}

/** @param {Robot} robot */
function editor({ name, x, y, yaw, speed }) {
  /** @param {string} key @param {string} label @param {string} unit @param {unknown} value @param {(text: string) => Partial<Robot>} read @param {string} [placeholder] */
  const entry = (key, label, unit, value, read, placeholder) =>
    field({ id: `robot-${key}-${draft().robots.findIndex((robot) => robot.name === name)}`, label, unit, placeholder, value: String(value ?? ""), commit: async (text) => changeRobot(name, read(text)) });
  return h("div", { class: "editor" },
    h("div", { class: "wide" }, entry("name", "Name", "", name, (text) => ({ name: text }))),
    entry("speed", "Own speed", "m/s", speed, (text) => ({ speed: text ? numberIn(text) : 0 }), part("controls")?.find((c) => c.name === "speed")?.value.replace(/^0$/, "1")),
    entry("x", "x", "m", x, (text) => ({ x: numberIn(text) })),
    entry("y", "y", "m", y, (text) => ({ y: numberIn(text) })),
    entry("yaw", "Heading", "°", Math.round((yaw * 180) / Math.PI), (text) => ({ yaw: Number((((numberIn(text) % 360) * Math.PI) / 180).toFixed(4)) })),
    button("remove", "Remove", () => removeRobot(name), { class: "button quiet danger small" }));
}

function missionFleet() {
  const robots = part("fleet")?.robots ?? [];
  if (robots.length === 0) {
    return empty("robot", "No robots yet", "They appear here with their first poses.");
  }
  return [
    h("ul", { class: "list" }, robots.map(({ name, message, level = 0, done, timeLeft, charge, state: doing }, index) =>
      row({
        name, index, share: level >= 2 ? null : done, tone: ["", "warn", "bad", "bad"][level], detail: sentence(message),
        figure: [charge !== undefined && battery(charge), doing === "working" || doing === "held" ? `${duration(timeLeft)} left` : ""],
        action: mode() === "plan" && failButton(name),
      }))),
    mode() === "plan" && note("info", "Fail a robot at any moment, and see the others take over its floor."),
  ];
}

/** @param {number} charge */
function battery(charge) {
  const text = `${Math.round(charge * 100)} %`;
  return h("span", { class: `battery ${charge < 0.2 ? "low" : ""}`, role: "img", "aria-label": `Battery ${text}` }, h("i", { style: { "--charge": charge } }), text);
}

/** @param {string} robot */
function failButton(robot) {
  const failure = failures().find((other) => other.robot === robot);
  const others = failures().filter((other) => other !== failure);
  const disabled = isOffline() || part("rehearsal")?.busy;
  return failure
    ? iconButton("undo", `Undo the failure of ${robot} at ${clock(failure.at)}`, () => setFailures(others), { disabled })
    : iconButton("fail", `Fail ${robot} now`, () => setFailures([...others, { robot, at: state.time }]), { disabled, class: "icon-button danger" });
}
