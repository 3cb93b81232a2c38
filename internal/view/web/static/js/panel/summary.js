// The head of the panel: how the plan or the job stands, and what can be done about it.

import { rehearse, stopRehearsing } from "../film.js";
import { isOffline, post } from "../link.js";
import { complain, draft, mode, notify, part, showsMission, state } from "../state.js";
import { robotColour } from "../theme.js";
import { amount, duration, percent } from "../words.js";
import { bar, button, h, note } from "./widgets.js";

export const Summary = () => h("div", { class: "summary" }, showsMission() ? jobSummary() : planSummary());

/** Sets the units of a figure smaller than its numbers. @param {string} text */
const figure = (text) => text.split(" ").map((word) => (/\d/.test(word) ? word : h("small", null, ` ${word} `)));

/** @param {string} label @param {Child} value @param {string} tone @param {string} badge */
const headline = (label, value, tone, badge) =>
  h("div", { class: "headline" }, h("p", null, h("span", { class: "label" }, label), h("strong", null, value)), h("span", { class: `badge ${tone}`, role: "status" }, badge));

/** @param {[label: string, value: string, title?: string][]} list */
const facts = (list) => h("dl", { class: "facts" }, list.map(([label, value, title]) => h("div", { title }, h("dt", null, label), h("dd", null, value))));

function planSummary() {
  const [plan, work] = [part("plan"), part("work")];
  const [tone, badge] = work?.error ? ["bad", "No plan"] : {
    "": ["", "No robots yet"], quick: ["busy", "Planning"], better: ["busy", plan ? "Improving" : "Planning"], done: ["good", "Planned"],
  }[work?.stage ?? ""];
  const shares = plan?.robots ?? [];
  const problem = work?.error ?? (state.rehearsing ? part("rehearsal")?.error : "");
  return [
    headline("Time to finish", plan ? figure(duration(Math.max(...shares.map(({ seconds }) => seconds)))) : h("span", { class: "blank" }, "–"), tone, badge),
    work?.stage === "done"
      ? h("span", { class: "bar shares" }, shares.map(({ area }, i) => h("i", { style: { flexGrow: area, background: robotColour(i) } })))
      : bar(work?.stage === "quick" ? null : (work?.progress ?? 0), "Planning"),
    problem ? note("bad", problem) : facts([
      ["Floor swept", plan ? percent(plan.floor) : "–", plan && `${percent(plan.swept)} of the floor that the tool can reach`],
      ["Distance", plan ? amount(shares.reduce((sum, { length }) => sum + length, 0), "m") : "–"],
      ["Proved within", plan?.ratio ? `${(Math.ceil(plan.ratio * 100 - 1e-6) / 100).toFixed(2)}× best` : "–", "No plan that sweeps the same floor is better by more than this"],
    ]),
    draft().robots.length > 0 && h("div", { class: "actions" }, state.rehearsing
      ? button("back", "Back to the plan", stopRehearsing)
      : button("play", "Play the job", rehearse, { class: "button primary", disabled: work?.stage !== "done" || isOffline() })),
  ];
}

/** @param {string} name */
const command = (name) => post("command", name).then((reply) => notify(reply), complain);

/** A job under way that lacks robots or some input. @param {Parts["fleet"] | undefined} job */
const isHeldUp = (job) => job?.state === "running" && job.message.includes("waiting for");

/** @param {Parts["fleet"] | undefined} job @returns {[tone: string, badge: string]} */
function standing(job) {
  if (mode() === "live" && isOffline()) {
    return ["bad", "Out of date"];
  }
  if (job?.paused) {
    return ["warn", "Paused"];
  }
  if (isHeldUp(job)) {
    return ["warn", "Held up"];
  }
  /** @type {Record<string, [string, string]>} */
  const states = {
    failed: ["bad", "No plan"], planning: ["busy", "Planning"], planned: ["", "Planned"], running: ["good", "Running"], paused: ["good", "Running"],
    done: job?.outcome === "incomplete" ? ["warn", "Floor left"] : ["good", "Done"],
  };
  return states[job?.state ?? ""] ?? ["", "Waiting"];
}

function jobSummary() {
  const job = part("fleet");
  const disabled = isOffline();
  return [
    headline("Swept", figure(percent(job?.done ?? 0)), ...standing(job)),
    bar(job?.done ?? 0, "Floor swept"),
    facts([
      ["Time left", job?.plans && !isHeldUp(job) ? duration(job.timeLeft) : "–"],
      ["Floor left", job?.jobArea ? amount(Math.max(job.jobArea - job.sweptArea, 0), "m²") : "–"],
      ["Plans made", String(job?.plans ?? 0)],
    ]),
    mode() === "plan" && h("div", { class: "actions" }, button("back", "Back to the plan", stopRehearsing)),
    mode() === "live" && h("div", { class: "actions" },
      button(job?.paused ? "play" : "pause", job?.paused ? "Resume" : "Pause", () => command(job?.paused ? "resume" : "pause"), { class: "button primary", disabled }),
      button("replan", "Replan", () => command("replan"), { disabled })),
  ];
}
