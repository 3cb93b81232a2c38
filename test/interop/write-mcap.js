// Writes the run that interop_test.go describes as MCAP files of several layouts.
// Usage: node write-mcap.js FOLDER
import { writeFileSync } from "node:fs";
import { join } from "node:path";

import common from "@foxglove/rosmsg-msgs-common";
import serialization from "@foxglove/rosmsg2-serialization";
import zstd from "@foxglove/wasm-zstd";
import { McapWriter, TempBuffer } from "@mcap/core";
import lz4 from "lz4js";

/** @typedef {keyof typeof common.ros2humble} TypeName */
/** @typedef {{tenths: number, topic: string, type: TypeName, message: object}} Entry */

const startSeconds = 1_700_000_000;
const level = { x: 0, y: 0, z: 0, w: 1 };

/** @type {(tenths: number, frame: string) => object} */
const header = (tenths, frame) => ({
  stamp: { sec: startSeconds + Math.floor(tenths / 10), nsec: (tenths % 10) * 1e8 },
  frame_id: frame,
});

/** @type {(x: number, y: number) => object} */
const pose = (x, y) => ({ position: { x, y, z: 0 }, orientation: level });

/** @type {(tenths: number, parent: string, child: string, x: number, y: number) => object} */
const transform = (tenths, parent, child, x, y) => ({
  transforms: [
    { header: header(tenths, parent), child_frame_id: child, transform: { translation: { x, y, z: 0 }, rotation: level } },
  ],
});

/** @returns {Generator<Entry>} */
function* run() {
  const [width, height] = [60, 40];
  const data = Int8Array.from({ length: width * height }, (_, i) => (i % width < 55 ? 0 : 100));
  const info = { resolution: 0.1, width, height, origin: pose(0, 0) };
  yield { tenths: 0, topic: "/map", type: "nav_msgs/OccupancyGrid", message: { header: header(0, "map"), info, data } };
  yield { tenths: 0, topic: "/tf_static", type: "tf2_msgs/TFMessage", message: transform(0, "map", "b/odom", 1, 2.05) };
  for (let tenths = 0; tenths <= 40; tenths++) {
    const x = tenths / 10;
    yield {
      tenths,
      topic: "/a/amcl_pose",
      type: "geometry_msgs/PoseWithCovarianceStamped",
      message: { header: header(tenths, "map"), pose: { pose: pose(1 + x, 1.05) } },
    };
    yield {
      tenths,
      topic: "/b/odom",
      type: "nav_msgs/Odometry",
      message: { header: header(tenths, "b/odom"), child_frame_id: "b/base_link", pose: { pose: pose(x, 0) } },
    };
    yield { tenths, topic: "/tf", type: "tf2_msgs/TFMessage", message: transform(tenths, "map", "c/base_link", 1 + x, 3.05) };
  }
}

/** @param {Partial<import("@mcap/core").McapWriterOptions>} options */
async function write(options) {
  const buffer = new TempBuffer();
  const writer = new McapWriter({ writable: buffer, chunkSize: 8192, ...options });
  await writer.start({ profile: "ros2", library: "write-mcap.js" });
  await writer.addMetadata({ name: "note", metadata: new Map([["purpose", "to be skipped"]]) });
  /** @type {Map<string, number>} */
  const channels = new Map();
  // Last message first: the reader has to sort.
  for (const { tenths, topic, type, message } of [...run()].reverse()) {
    let channelId = channels.get(topic);
    if (channelId === undefined) {
      const schemaId = await writer.registerSchema({ name: type.replace("/", "/msg/"), encoding: "", data: new Uint8Array() });
      channelId = await writer.registerChannel({ schemaId, topic, messageEncoding: "cdr", metadata: new Map() });
      channels.set(topic, channelId);
    }
    const encoder = new serialization.MessageWriter([common.ros2humble[type], ...Object.values(common.ros2humble)]);
    const logTime = BigInt(startSeconds * 10 + tenths) * 100_000_000n;
    await writer.addMessage({ channelId, sequence: 0, logTime, publishTime: logTime, data: encoder.writeMessage(message) });
  }
  await writer.end();
  return buffer.get();
}

await zstd.isLoaded;
/** @type {Record<string, Partial<import("@mcap/core").McapWriterOptions>>} */
const layouts = {
  plain: {},
  unchunked: { useChunks: false },
  unindexed: { useStatistics: false, useSummaryOffsets: false, useMessageIndex: false, useChunkIndex: false, repeatSchemas: false, repeatChannels: false },
  zstd: { compressChunk: (plain) => ({ compression: "zstd", compressedData: zstd.compress(plain) }) },
  lz4: { compressChunk: (plain) => ({ compression: "lz4", compressedData: lz4.compress(plain) }) },
};
for (const [name, options] of Object.entries(layouts)) {
  writeFileSync(join(process.argv[2], `${name}.mcap`), await write(options));
}
