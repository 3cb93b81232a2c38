// The programs under test, as web_test.go has built them.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

/** @param {string} path from the top of the repository */
export const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** Starts a program, which ends with the script at the latest. @param {string} name @param {string[]} args */
export function start(name, ...args) {
  const child = spawn(inRepository(`build/web/${name}`), args);
  const ended = once(child, "close");
  let output = "";
  [child.stdout, child.stderr].forEach((stream) => stream.on("data", (text) => (output += text)));
  process.on("exit", () => child.kill("SIGKILL"));
  return {
    pid: child.pid,
    output: () => output,
    /** Its exit code. */
    ended: ended.then(([code]) => code),
    stop: () => child.kill("SIGINT") && ended,
    /** @returns {Promise<string>} */
    url: () => new Promise((resolve, reject) => {
      const look = () => /the page is at (\S+\/)/.exec(output)?.slice(1).forEach(resolve);
      [child.stdout, child.stderr].forEach((stream) => stream.on("data", look));
      ended.then(() => reject(new Error(`${name} ended: ${output}`)));
      look();
    }),
  };
}

/** @param {string} name @param {string[]} parameters as NAME:=VALUE */
export const startNode = (name, ...parameters) => start(name, "--ros-args", ...parameters.flatMap((parameter) => ["-p", parameter]));

/** Runs the command line to its end. @param {string[]} args */
export async function fleetcover(...args) {
  const program = start("fleetcover", ...args);
  if ((await program.ended) !== 0) {
    throw new Error(program.output());
  }
}
