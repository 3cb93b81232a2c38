// A recorded or rehearsed mission, and its playing.

import { fetchFile, linesOf, post } from "./link.js";
import { complain, mode, part, showsFilm, state, update, watcher } from "./state.js";

/** @typedef {{times: number[], data: never[], firsts: number[]}} Track A part's pieces, each with the index of the one that it adds to. */

export class Film {
  /** @type {Map<keyof Parts, Track>} */
  #tracks = new Map();
  /** The times of the first frame and of the last. */
  #start = Infinity;
  length = 0;
  /** @type {LogLine[]} The warnings, for marks on the slider. */
  marks = [];

  /** @param {Line | {at: number}} line */
  add(line) {
    if ("at" in line) {
      [this.#start, this.length] = [Math.min(this.#start, line.at), line.at];
      return;
    }
    const track = this.#tracks.get(line.part) ?? { times: [], data: [], firsts: [] };
    this.#tracks.set(line.part, track);
    track.firsts.push(line.adds ? (track.firsts.at(-1) ?? 0) : track.data.length);
    track.times.push(this.length);
    track.data.push(line.data);
    if (line.part === "log") {
      const since = this.marks.at(-1)?.at ?? -1;
      this.marks.push(.../** @type {LogLine[]} */ (line.data).filter(({ level, at }) => level >= 30 && at > since + 1));
    }
  }

  /** @param {keyof Parts} name @param {number} time */
  pieces(name, time) {
    const track = this.#tracks.get(name);
    if (!track) {
      return undefined;
    }
    // The swept floor comes in steps, and would always trail the robots.
    const lead = name === "swept" && time > 0 ? (0.4 * this.length) / track.times.length : 0;
    // A map is shown from the start, though it may have been recorded late.
    const last = Math.max(lastUpTo(track.times, Math.max(time + Math.min(lead, this.length / 200), this.#start)), name === "floor" ? 0 : -1);
    return last < 0 ? [] : track.data.slice(track.firsts[last], last + 1);
  }

  /** The poses on either side of a time, and its share of the way between them. @param {number} time */
  posesAround(time) {
    const { times, data } = this.#tracks.get("poses") ?? { times: [], data: [] };
    const before = Math.max(lastUpTo(times, time), 0);
    const after = Math.min(before + 1, times.length - 1);
    const share = (time - times[before]) / (times[after] - times[before] || 1);
    /** @type {Parts["poses"][]} */
    const [from = [], to = []] = [data[before], data[after]];
    return { from, to, share: Math.min(Math.max(share, 0), 1) };
  }
}

/** @param {number[]} times @param {number} time */
function lastUpTo(times, time) {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    [low, high] = times[middle] <= time ? [middle + 1, high] : [low, middle];
  }
  return low - 1;
}

export const rates = [1, 2, 5, 10, 20, 50, 100, 200, 500];

let loaded = 0;

/** @param {number} number */
async function load(number) {
  const film = new Film();
  const { body } = await fetchFile("film");
  for await (const lines of linesOf((body ?? new ReadableStream()).pipeThrough(new DecompressionStream("gzip")))) {
    lines.forEach((line) => film.add(JSON.parse(line)));
  }
  if (number === part("film")) {
    const rate = state.film ? state.rate : (rates.find((r) => film.length / r <= 60) ?? 500);
    // The same film comes again after a lost connection.
    const playing = number === loaded ? state.playing : state.rehearsing;
    loaded = number;
    update({ film, rate, playing, time: Math.min(state.time, film.length) });
  }
}

const filmChanged = watcher();
let playedAt = 0;

/** Fetches each new film, and moves the time on while it plays. */
export function runFilm() {
  const number = part("film");
  filmChanged([number, state.scene], () => {
    if (number) {
      load(number).catch(complain);
    } else {
      update({ film: null, rehearsing: false, playing: false, time: 0 });
    }
  });
  const now = performance.now();
  if (state.playing && state.film && showsFilm()) {
    const time = Math.min(state.time + (Math.min(now - playedAt, 250) / 1000) * state.rate, state.film.length);
    update({ time, playing: time < state.film.length });
  }
  playedAt = now;
}

export function togglePlay() {
  playedAt = performance.now();
  update({ playing: !state.playing, time: state.time >= (state.film?.length ?? 0) ? 0 : state.time });
}

export function rehearse() {
  const ready = state.film !== null;
  update({ rehearsing: true, playing: ready, time: 0, tool: "select", corners: [], area: null, robot: "", tab: "fleet", sheetOpen: false });
  if (!ready) {
    setFailures([]);
  }
}

export const stopRehearsing = () => update({ rehearsing: false, playing: false, tab: "fleet" });

export const failures = () => (mode() === "plan" && part("rehearsal")?.failures) || [];

/** Has the job simulated again. @param {Failure[]} list */
export function setFailures(list) {
  update({ playing: false });
  post("rehearse", list).catch((error) => {
    stopRehearsing();
    complain(error);
  });
}
