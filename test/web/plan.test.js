import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { checkAccessibility, checkStaysText, clickMap, desktop, launch, markup, onScreen, open, openTab, painted, phone, press, standing, swept } from "./browser.js";
import { inRepository, start } from "./programs.js";

const office = inRepository("maps/office.yaml");
const browser = await launch();
after(() => browser.close());

/** @param {import("node:test").TestContext} t @param {string[]} args */
async function serve(t, ...args) {
  const server = start("fleetcover", "serve", office, "--listen", "127.0.0.1:0", "--effort", "fast", ...args);
  t.after(server.stop);
  return { server, url: await server.url() };
}

/** @param {import("playwright-core").Page} page @param {string} name */
async function download(page, name, savedAs = name) {
  await openTab(page, "Export");
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name }).click()]);
  await file.saveAs(savedAs);
  return readFileSync(savedAs, "utf8");
}

/** Does something that changes the draft, and waits for the server to take it. @param {import("playwright-core").Page} page @param {() => Promise<unknown>} action */
async function change(page, action) {
  const [response] = await Promise.all([page.waitForResponse((r) => r.request().method() === "POST"), action()]);
  assert(response.ok(), await response.text());
  const { revision } = await response.json();
  // The stream has the plan's new state before it has the draft.
  await page.evaluate(`import("/js/state.js").then(({ state, onChange, update }) => new Promise((shown) => {
    onChange(() => state.scene.draft[0].revision >= ${revision} && !state.ownDraft && shown());
    update();
  }))`);
}

/** @param {import("playwright-core").Page} page @param {string} label @param {string} text */
async function enter(page, label, text) {
  await page.getByLabel(label, { exact: true }).fill(text);
  await page.keyboard.press("Enter");
}

/** @param {import("playwright-core").Page} page @param {[number, number]} from @param {[number, number]} to */
async function drag(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 4 });
  await page.mouse.up();
}

test("from an empty page to a plan, its rehearsal and its rooms", async (t) => {
  const { page, faults } = await open(browser, (await serve(t)).url, desktop);
  await page.getByText("Place your first robot").waitFor();
  await checkAccessibility(page);

  await change(page, () => clickMap(page, 18.5, 2.8)); // in a table
  await page.getByText("Cannot start here").waitFor();
  await change(page, async () => drag(page, await onScreen(page, 18.5, 2.8), await onScreen(page, 18, 7)));
  await change(page, () => clickMap(page, 2, 7));
  const handle = await page.locator(".handle.heading").boundingBox();
  assert(handle);
  await change(page, async () => drag(page, [handle.x + handle.width / 2, handle.y + handle.height / 2], await onScreen(page, 2, 9)));
  await standing(page, "Planned");
  await checkAccessibility(page);

  await openTab(page, "Vehicle");
  await enter(page, "Tool width", "wide");
  await page.getByText("Tool width must be a number").waitFor();
  await checkAccessibility(page);
  await change(page, () => enter(page, "Tool width", "0.7"));
  await change(page, () => page.getByLabel("Effort").selectOption("default"));
  const plan = JSON.parse(await download(page, "plan.json", "whole-plan.json"));
  assert.deepEqual([plan.tool_width, plan.settings.effort], [0.7, "default"]);
  const starts = plan.robots.flatMap((/** @type {{start: number[]}} */ robot) => robot.start);
  [18, 7, 0, 2, 7, Math.PI / 2].forEach((want, i) => assert(Math.abs(starts[i] - want) < 0.06, `the starts are ${starts}`));
  assert(await painted(page, ".plan-sheet") > 0.1);
  await page.locator(".command").getByText("--tool-width=0.7").waitFor();
  await checkAccessibility(page);
  await change(page, () => press(page, "Undo"));

  await standing(page, "Planned");
  await press(page, "Play the job");
  await swept(page, (percent) => percent > 0);
  await page.getByRole("slider").fill("200");
  await swept(page, (percent) => percent > 10 && percent < 50);
  const early = await painted(page, ".swept-sheet");
  await press(page, "Fail r1 now");
  await page.getByRole("button", { name: "Pause playback" }).waitFor();
  await page.getByRole("slider").fill("1000");
  await swept(page, (percent) => percent > 95);
  await page.getByText("Fell silent", { exact: true }).waitFor();
  assert(early > 0 && (await painted(page, ".swept-sheet")) > 2 * early);
  await checkAccessibility(page);
  await press(page, "Back to the plan");

  await press(page, "Keep-out");
  await clickMap(page, 7, 12.3);
  await clickMap(page, 8, 13.3);
  await change(page, () => press(page, "Finish"));
  await change(page, () => press(page, "Rooms"));
  await page.locator(".room-name").first().waitFor();
  await change(page, () => clickMap(page, 9, 9));
  await change(page, () => enter(page, "Name", markup));
  await checkStaysText(page, ".room-name");
  await checkStaysText(page, ".list");
  await press(page, "Split");
  await clickMap(page, 8, 9);
  await change(page, () => clickMap(page, 8, 10));
  await page.getByLabel(`${markup} (2)`).first().waitFor();
  await press(page, "Merge");
  await checkStaysText(page, ".hint");
  await change(page, () => clickMap(page, 14, 10));
  await checkAccessibility(page);
  await openTab(page, "Fleet");
  await page.getByRole("button", { name: /^r2/ }).click();
  await change(page, () => enter(page, "Name", markup));
  await checkStaysText(page, ".tag");

  const { robots } = JSON.parse(await download(page, "plan.json"));
  /** @type {Point[]} */
  const corners = robots.flatMap((/** @type {{region: {coordinates: Polygon[]}}} */ robot) => robot.region.coordinates.flat(2));
  assert.equal(robots[1].name, markup);
  assert(corners.every(([x, y]) => x > 5.7 && x < 16.2 && y > 7.7) && corners.some(([x]) => x > 15), "the plan keeps to the picked rooms");
  assert.equal(JSON.parse(await download(page, "keepout.geojson")).features.length, 1);
  await checkStaysText(page, ".command");
  assert.deepEqual(faults, []);
});

test("by keyboard alone, and again after the server has gone", async (t) => {
  const { server, url } = await serve(t);
  const { page, faults } = await open(browser, url, { ...desktop, reducedMotion: "reduce" });
  await page.locator(".ruler").waitFor();
  await page.keyboard.press("Tab");
  await page.locator(".cross").waitFor();
  await change(page, () => page.keyboard.press("Enter"));
  await page.keyboard.press("z");
  for (const arrow of ["ArrowRight", "ArrowUp", "ArrowLeft"]) {
    await page.keyboard.press("Enter");
    const before = await page.locator(".pointer").textContent();
    await page.keyboard.press(arrow);
    await page.waitForFunction((text) => document.querySelector(".pointer")?.textContent !== text, before);
  }
  await change(page, () => page.keyboard.press("f"));
  await page.getByText("Zone 1").waitFor();
  await standing(page, "Planned");

  await server.stop();
  await page.getByText("Connection lost").waitFor();
  await serve(t, "--listen", new URL(url).host, "--robot", "back=2,7");
  await page.locator(".tag").getByText("back").waitFor();
  assert.equal(await page.getByText("Connection lost").count(), 0);
  await page.getByText("Undo brings back your draft").waitFor();
  await page.getByText("Zone 1").waitFor({ state: "hidden" });
  await change(page, () => page.keyboard.press("Control+z"));
  await page.getByText("Zone 1").waitFor();
  assert.deepEqual(faults, []);
});

test("on a phone, in the dark", async (t) => {
  const { page, faults } = await open(browser, (await serve(t)).url, { ...phone, colorScheme: "dark" });
  await change(page, async () => page.touchscreen.tap(...(await onScreen(page, 2, 7))));
  await standing(page, "Planned");
  assert(await page.getByRole("tabpanel").isHidden());
  await page.getByRole("tab", { name: "Missed" }).tap();
  await page.getByText("The plan leaves out").waitFor();
  await checkAccessibility(page);
  await page.getByRole("button", { name: "Details" }).tap();
  await page.getByRole("tabpanel").waitFor({ state: "hidden" });
  const overhangs = await page.locator(".card").evaluateAll((cards) => cards.map((card) => card.getBoundingClientRect()).filter(({ left, right }) => left < 0 || right > innerWidth));
  assert.deepEqual(overhangs, []);
  assert.equal(await page.evaluate(() => getComputedStyle(document.documentElement).colorScheme), "dark");
  assert.deepEqual(faults, []);
});

test("the libraries that are built in are those in package.json", () => {
  for (const path of ["leaflet/dist/leaflet.js", "leaflet/dist/leaflet.css", "preact/dist/preact.min.umd.js"]) {
    const [built, pinned] = [`internal/view/web/static/lib/${path.split("/").at(-1)}`, `test/web/node_modules/${path}`];
    assert(readFileSync(inRepository(built)).equals(readFileSync(inRepository(pinned))), `copy ${pinned} to ${built}`);
  }
});
