import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { test } from "node:test";
import { checkAccessibility, checkStaysText, clickMap, desktop, launch, markup, open, openTab, painted, press, standing, swept } from "./browser.js";
import { inRepository, startNode } from "./programs.js";

test("the node will not serve other machines without a token", async () => {
  const node = startNode("fleetcover_node", "web_listen:=0.0.0.0:0");
  assert.equal(await node.ended, 1);
  assert.match(node.output(), /set web_token_file/);
});

test("a live fleet is watched, paused, resumed and given a job", async (t) => {
  const token = "c2VzYW1lLW9wZW4tdXA";
  const geometry = { type: "Polygon", coordinates: [[[0, 4], [4, 4], [4, 7], [0, 7]]] };
  writeFileSync("token", token);
  writeFileSync("rooms.geojson", JSON.stringify({ type: "Feature", properties: { name: markup }, geometry }));
  writeFileSync("fleet.yaml", "robots: [{name: a, start: [2, 7, 0]}, {name: b, start: [4, 7, 0]}]");
  const node = startNode("fleetcover_node", "web_listen:=127.0.0.1:0", "web_token_file:=token", "rooms_file:=rooms.geojson", "runtime:=3000",
    "robots:=[a, b]", "pose_source:=pose", "follow_path:=true", "use_sim_time:=true", "effort:=fast");
  const browser = await launch();
  t.after(() => Promise.all([node.stop(), browser.close()]));
  const { page, faults } = await open(browser, await node.url(), desktop);
  /** @type {string[]} */
  const leaks = [];
  page.on("request", (request) => (request.url().includes(token) || request.headers().referer) && leaks.push(request.url()));

  await page.getByLabel("Token").fill("wrong");
  await press(page, "Unlock");
  await page.getByText("That is not the token").waitFor();
  await checkAccessibility(page);
  await page.getByLabel("Token").fill(token);
  await press(page, "Unlock");
  await page.getByText("Waiting for a map", { exact: true }).waitFor();

  const fleet = startNode("fleetcover_sim", `map:=${inRepository("maps/office.yaml")}`, "fleet:=fleet.yaml", "runtime:=3000", "time_scale:=4");
  t.after(fleet.stop);
  await swept(page, (percent) => percent > 1);
  await page.getByRole("img", { name: /Battery \d+ %/ }).first().waitFor();
  await press(page, "Pause");
  await standing(page, "Paused");
  assert((await painted(page, ".swept-sheet")) > 0);

  // Ten looks in a row must find every robot where it was.
  const places = () => page.locator(".pin:has(.robot)").evaluateAll((pins) => pins.map((pin) => pin.style.transform).join());
  let still = await places();
  for (let looks = 0, moves = 0; looks < 10; await page.waitForTimeout(250)) {
    const now = await places();
    [looks, moves, still] = now === still ? [looks + 1, moves, still] : [0, moves + 1, now];
    assert(moves < 40, "the robots drive on");
  }
  await checkAccessibility(page);
  const paused = await swept(page, () => true);
  await press(page, "Resume");
  await swept(page, (percent) => percent > paused);
  assert.notEqual(await places(), still);

  await press(page, "Replan");
  await openTab(page, "Log");
  await page.locator(".log").getByText("the replan command").waitFor();

  await openTab(page, "New job");
  await press(page, "Rooms");
  await clickMap(page, 1, 4.5);
  await checkStaysText(page, ".room-name.picked");
  await press(page, "Sweep 1 room…");
  await checkAccessibility(page);
  await press(page, "Start the job");
  await standing(page, "Done");
  await swept(page, (percent) => percent > 95);
  await openTab(page, "Log");
  await checkStaysText(page, ".log");

  await node.stop();
  await page.getByText("Connection lost").waitFor();
  await standing(page, "Out of date");
  assert(!node.output().includes(token));
  assert.deepEqual([...faults, ...leaks], []);
});
