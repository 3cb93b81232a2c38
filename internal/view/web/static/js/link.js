// The one stream from the server, and the requests to it.

import { state, update } from "./state.js";

/** The server speaks every two seconds. */
const silenceMs = 7000;
const retryMs = 1000;

let connection = new AbortController();

/** @param {string} path @param {RequestInit} [options] */
async function request(path, options) {
  const headers = { "Content-Type": "application/json", Authorization: `Bearer ${sessionStorage.getItem("token") ?? ""}` };
  const response = await fetch(`api/${path}`, { ...options, headers }).catch(() => {
    throw new Error("the server does not answer");
  });
  if (!response.ok) {
    throw new Error((await response.text()).trim(), { cause: response.status });
  }
  return response;
}

/** Takes an action, and gives its reply. @param {string} action @param {unknown} body */
export async function post(action, body) {
  return (await request(action, { method: "POST", body: JSON.stringify(body), signal: AbortSignal.timeout(60_000) })).json();
}

/** @param {string} name */
export const fetchFile = (name) => request(`files/${name}`);

/** Yields the whole lines of each chunk. @param {ReadableStream<BufferSource>} bytes */
export async function* linesOf(bytes) {
  const reader = bytes.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = chunk.value.split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? "";
    yield lines;
  }
}

/** @param {AbortController} own */
async function listen(own) {
  let watchdog = setTimeout(() => own.abort(), silenceMs);
  /** @type {Pieces} */
  const scene = {};
  try {
    const { body } = await request("scene", { signal: own.signal });
    for await (const lines of linesOf(body ?? new ReadableStream())) {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => own.abort(), silenceMs);
      for (const line of lines) {
        if (line === "") {
          // The old scene stays on show until the new one is whole.
          update({ scene, link: "open", linkNote: "" });
        } else {
          take(scene, JSON.parse(line));
        }
      }
    }
  } finally {
    clearTimeout(watchdog);
  }
}

/** @param {Pieces} scene @param {Line} line */
function take(scene, { part, adds, data }) {
  if (adds) {
    scene[part]?.push(data);
  } else {
    scene[part] = [data];
  }
}

/** Keeps the scene up to date while the page is in view. A browser has few connections to a server for all its tabs. */
export async function connect() {
  connection.abort();
  const own = (connection = new AbortController());
  if (document.hidden) {
    return;
  }
  /** @type {Error | void} */
  const error = await listen(own).catch((reason) => reason);
  if (own !== connection) {
    return;
  }
  own.abort();
  if (error?.cause === 401) {
    update({ link: "locked", linkNote: sessionStorage.getItem("token") ? "That is not the token." : "" });
    return;
  }
  update({ link: "lost", linkNote: error?.cause ? error.message : "" });
  setTimeout(() => own === connection && connect(), retryMs);
}

/** @param {string} token */
export function unlock(token) {
  // A header takes no other letters, and no token has them.
  sessionStorage.setItem("token", token.trim().replace(/[^!-~]/g, "?"));
  connect();
}

export const isOffline = () => state.link !== "open";
