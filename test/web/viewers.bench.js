// What the page costs a node with 100 robots at work on a map of 2000 x 2000 pixels. It prints the figures as JSON.

import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { launch, open } from "./browser.js";
import { fleetcover, startNode } from "./programs.js";

const [robots, viewers, spellMs, spells] = [100, 10, 8000, 4];

await fleetcover("generate", "warehouse", "--width", "99", "--height", "99", "--robots", String(robots), "-o", "hall.yaml");

/** Starts the job, and waits until every robot has had time to set off. @param {string[]} parameters */
async function startJob(...parameters) {
  const names = Array.from({ length: robots }, (_, i) => `r${i + 1}`);
  const node = startNode("fleetcover_node", `robots:=[${names}]`, "pose_source:=pose", "follow_path:=true", "effort:=fast", "speed:=0.5", "use_sim_time:=true",
    "silence_timeout:=0", "stuck_timeout:=0", ...parameters);
  const fleet = startNode("fleetcover_sim", "map:=hall.yaml", "fleet:=hall-fleet.yaml");
  // The log falls quiet once DDS has found every robot.
  for (let logged = "", deadline = Date.now() + 300_000; !logged.includes("plan 1:") || logged !== node.output(); await sleep(12_000)) {
    logged = node.output();
    if (Date.now() > deadline) {
      throw new Error(`the job does not settle: ${logged}${fleet.output()}`);
    }
  }
  return { node, stop: () => Promise.all([node.stop(), fleet.stop()]) };
}

/** The share of a core that a Linux process takes in the next spell. @param {number | undefined} pid */
async function cores(pid) {
  const seconds = () => readFileSync(`/proc/${pid}/stat`, "utf8").split(" ").slice(13, 15).reduce((sum, ticks) => sum + Number(ticks) / 100, 0);
  const [before, began] = [seconds(), Date.now()];
  await sleep(spellMs);
  return (seconds() - before) / ((Date.now() - began) / 1000);
}

/** Reads the stream as a browser would, and gives way once it has loaded. @param {string} url @param {(line: string) => void} [onLine] */
async function view(url, onLine) {
  const reader = /** @type {ReadableStream} */ ((await fetch(`${url}api/scene`)).body).pipeThrough(new TextDecoderStream()).getReader();
  const viewer = { loading: 0, bytes: 0, stop: () => reader.cancel() };
  const read = async (/** @type {(value: null) => void} */ loaded) => {
    for (let rest = "", chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop() ?? "";
      for (const line of lines) {
        viewer.bytes += Buffer.byteLength(line) + 1;
        onLine?.(line);
        if (line === "" && viewer.loading === 0) {
          [viewer.loading, viewer.bytes] = [viewer.bytes, 0];
          loaded(null);
        }
      }
    }
  };
  await new Promise((loaded, failed) => read(loaded).catch(failed));
  return viewer;
}

/** How long after a plain reader the page draws each set of poses, and what that takes of its thread. @param {string} url */
async function watchInChromium(url) {
  const browser = await launch();
  const { page, faults } = await open(browser, url, { viewport: { width: 1440, height: 860 } });
  await page.locator(".robot").first().waitFor();
  await sleep(3000);
  /** @type {Map<string, number>} */
  const sent = new Map();
  const reader = await view(url, (line) => line.includes('"part":"poses"') && sent.set(JSON.stringify(JSON.parse(line).data), Date.now()));
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  const busy = async () => (await session.send("Performance.getMetrics")).metrics.find(({ name }) => name === "TaskDuration")?.value ?? NaN;
  const [before, began] = [await busy(), Date.now()];
  /** @type {{drawn: [string, number][], frames: number}} */
  const { drawn, frames } = await page.evaluate(`import("/js/state.js").then(({ onChange, part }) => new Promise((done) => {
    const drawn = new Map();
    let frames = 0;
    onChange(() => drawn.has(part("poses")) || drawn.set(part("poses"), Date.now()));
    (function count() { frames++; requestAnimationFrame(count); })();
    setTimeout(() => done({ frames, drawn: [...drawn].map(([poses, at]) => [JSON.stringify(poses), at]) }), ${2 * spellMs});
  }))`);
  const seconds = (Date.now() - began) / 1000;
  const lags = drawn.flatMap(([poses, at]) => (sent.has(poses) ? [at - (sent.get(poses) ?? 0)] : [])).sort((a, b) => a - b);
  const figures = {
    "page-frames/s": frames / seconds, "page-cores": ((await busy()) - before) / seconds, "page-poses/s": drawn.length / seconds,
    "page-median-lag-ms": lags[lags.length >> 1], "page-worst-lag-ms": lags.at(-1), "page-faults": faults.length,
  };
  await Promise.all([reader.stop(), browser.close()]);
  return figures;
}

const mean = (/** @type {number[]} */ values) => values.reduce((sum, value) => sum + value) / values.length;

const bare = await startJob();
const withoutPage = [];
for (let i = 0; i < spells; i++) {
  withoutPage.push(await cores(bare.node.pid));
}
await bare.stop();

const job = await startJob("web_listen:=127.0.0.1:0");
const url = await job.node.url();
const [unwatched, watched, rates, loads] = /** @type {number[][]} */ ([[], [], [], []]);
for (let i = 0; i < spells; i++) {
  unwatched.push(await cores(job.node.pid));
  const audience = await Promise.all(Array.from({ length: viewers }, () => view(url)));
  const began = Date.now();
  watched.push(await cores(job.node.pid));
  rates.push(audience[0].bytes / (Date.now() - began));
  loads.push(audience[0].loading / 1000);
  await Promise.all(audience.map(({ stop }) => stop()));
}
console.log(JSON.stringify({
  "no-page-cores": mean(withoutPage), "no-viewer-cores": mean(unwatched), "ten-viewer-cores": mean(watched),
  "viewer-kB/s": mean(rates), "viewer-peak-kB/s": Math.max(...rates), "loading-kB": Math.max(...loads), ...(await watchInChromium(url)),
}));
await job.stop();
