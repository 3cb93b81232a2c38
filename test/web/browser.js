// Headless Chromium, kept off the network, and checks that every page must pass.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import axe from "axe-core";
import { chromium } from "playwright-core";

/** It bounds every wait and is reached only on failure, so it can suit the slowest machine. */
export const patience = 120_000;

export const desktop = { viewport: { width: 1100, height: 700 } };
export const phone = { viewport: { width: 390, height: 800 }, hasTouch: true, isMobile: true };

export function launch() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) => folders.map((folder) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  assert(executablePath, "there is no chromium on PATH; `make test` installs it, or set CHROMIUM");
  return chromium.launch({
    executablePath,
    args: ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
  });
}

/**
 * Opens the page. Its faults are script errors, breaches of the content policy, dialogs, and requests to other places.
 * @param {import("playwright-core").Browser} browser @param {string} url @param {import("playwright-core").BrowserContextOptions} options
 */
export async function open(browser, url, options) {
  const page = await browser.newPage(options);
  /** @type {string[]} */
  const faults = [];
  page.setDefaultTimeout(patience);
  page.on("pageerror", (error) => faults.push(error.stack ?? error.message));
  page.on("console", (message) => message.type() === "error" && !message.text().startsWith("Failed to load resource") && faults.push(message.text()));
  page.on("dialog", (dialog) => faults.push(`a dialog: ${dialog.message()}`) && dialog.dismiss());
  page.on("request", (request) => request.url().replace(/^blob:/, "").startsWith(url) || faults.push(`a request to ${request.url()}`));
  await page.goto(url);
  return { page, faults };
}

/** Fails on whatever axe finds serious or critical. @param {import("playwright-core").Page} page */
export async function checkAccessibility(page) {
  if (await page.evaluate("!globalThis.axe")) {
    await page.evaluate(axe.source);
  }
  /** @type {import("axe-core").AxeResults} */
  const { violations, passes } = await page.evaluate("axe.run({ preload: false, resultTypes: ['violations'] })");
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  assert.deepEqual(serious.map(({ id, nodes }) => `${id}: ${nodes.map(({ html, failureSummary }) => `${html} ${failureSummary}`).join("; ")}`), []);
  assert(passes.length > 0, "axe checked nothing");
}

/** Where a place of the map is in the window, once the map is on show. @param {import("playwright-core").Page} page @param {number} x @param {number} y @returns {Promise<[number, number]>} */
export async function onScreen(page, x, y) {
  await page.locator(".ruler").waitFor();
  return page.evaluate(`import("/js/map/view.js").then(({ map }) => map.latLngToContainerPoint([${y}, ${x}])).then(({ x, y }) => [x, y])`);
}

/** @param {import("playwright-core").Page} page @param {number} x @param {number} y */
export const clickMap = async (page, x, y) => page.mouse.click(...(await onScreen(page, x, y)));

/** Waits for the word that says how the plan or the job stands. @param {import("playwright-core").Page} page @param {string} word */
export const standing = (page, word) => page.locator(".badge").getByText(word, { exact: true }).waitFor();

/** @param {import("playwright-core").Page} page @param {string} name */
export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

/** @param {import("playwright-core").Page} page @param {string} name */
export const openTab = (page, name) => page.getByRole("tab", { name }).click();

/** Waits until the headline's percentage passes a test, and gives it. @param {import("playwright-core").Page} page @param {(percent: number) => boolean} test */
export async function swept(page, test) {
  const headline = page.locator(".headline strong").filter({ hasText: "%" });
  for (const deadline = Date.now() + patience; ; await page.waitForTimeout(50)) {
    const percent = parseFloat(await headline.innerText());
    if (test(percent)) {
      return percent;
    }
    assert(Date.now() < deadline, `the share swept stays at ${percent}`);
  }
}

/** The share of a canvas that has been drawn on. @param {import("playwright-core").Page} page @param {string} selector */
export function painted(page, selector) {
  return page.locator(selector).evaluate((/** @type {HTMLCanvasElement} */ canvas) => {
    const pixels = new Uint32Array(canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data.buffer ?? new ArrayBuffer(0));
    return pixels.reduce((count, pixel) => count + Number(pixel !== 0), 0) / pixels.length;
  });
}

/** A name that would run, were it ever taken for markup. */
export const markup = "<script>alert(1)</script><img src=x onerror=alert(2)>";

/** @param {import("playwright-core").Page} page @param {string} selector of the places in which the name must show as it is */
export async function checkStaysText(page, selector) {
  await page.locator(selector).getByText(markup).first().waitFor();
  assert.equal(await page.locator("main script, main img:not(.logo)").count(), 0);
}
