import assert from "node:assert/strict";
import { test } from "node:test";
import { checkAccessibility, desktop, launch, open, openTab, painted, press, swept } from "./browser.js";
import { fleetcover, inRepository, start } from "./programs.js";

test("a recording plays, and the slider goes both ways", async (t) => {
  const sizes = ["--effort", "fast", "--tool-width", "1"];
  await fleetcover("simulate", inRepository("maps/office.yaml"), "--robot", "a=2,7", "--robot", "b=18,7", "--fail", "b@0.5", "--out-bag", "run", ...sizes);
  const server = start("fleetcover", "serve", "run", "--listen", "127.0.0.1:0", ...sizes);
  const browser = await launch();
  t.after(() => Promise.all([server.stop(), browser.close()]));
  const { page, faults } = await open(browser, await server.url(), desktop);

  await press(page, "Play");
  await swept(page, (percent) => percent > 1);
  await page.getByRole("slider").fill("1000");
  await swept(page, (percent) => percent > 90);
  const atEnd = await painted(page, ".swept-sheet");
  await openTab(page, "Missed");
  await page.getByText("Not worth a detour").waitFor();
  await openTab(page, "Log");
  await page.locator(".log").getByText("b fell silent").first().waitFor();
  await checkAccessibility(page);

  await page.getByRole("slider").fill("100");
  await swept(page, (percent) => percent < 30);
  assert.equal(await page.getByText("fell silent").count(), 0);
  assert((await painted(page, ".swept-sheet")) < atEnd / 2);
  assert.deepEqual(faults, []);
});
