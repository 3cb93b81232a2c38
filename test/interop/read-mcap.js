// Checks an MCAP file and prints its messages as JSON lines, decoded by the schemas in the file.
// Usage: node read-mcap.js FILE
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import rosmsg from "@foxglove/rosmsg";
import common from "@foxglove/rosmsg-msgs-common";
import serialization from "@foxglove/rosmsg2-serialization";
import zstd from "@foxglove/wasm-zstd";
import { McapIndexedReader, McapStreamReader } from "@mcap/core";

/** @typedef {ReturnType<typeof rosmsg.parse>[number]} Definition */

await zstd.isLoaded;
/** @type {import("@mcap/core").McapTypes.DecompressHandlers} */
const decompressHandlers = { zstd: (packed, size) => zstd.decompress(packed, Number(size)) };

/**
 * Lists a type's fields in a form that does not depend on how the definition spells them.
 * @param {Definition} definition
 * @returns {string[]}
 */
function fieldsOf(definition) {
  return definition.definitions
    .filter((field) => !field.isConstant)
    .map((field) => {
      const type = field.type.replace(/^.*\//, "").toLowerCase();
      return `${type}${field.isArray ? `[${field.arrayLength ?? ""}]` : ""} ${field.name}`;
    });
}

/**
 * Finds the definition that ROS 2 Humble, or else this repository, has for a type.
 * @param {string} name such as nav_msgs/Path
 * @returns {Definition}
 */
function referenceFor(name) {
  if (name.startsWith("fleetcover/")) {
    const file = new URL(`../../msgs/msg/${name.split("/")[1]}.msg`, import.meta.url);
    return rosmsg.parse(readFileSync(file, "utf8"), { ros2: true, skipTypeFixup: true })[0];
  }
  const known = /** @type {Record<string, Definition>} */ (common.ros2humble)[name];
  assert(known, `ROS 2 Humble has no type ${name}`);
  return known;
}

/**
 * Checks a schema against the reference definitions, and makes a decoder from it.
 * @param {import("@mcap/core").McapTypes.Schema} schema
 */
function decoderFor(schema) {
  assert.equal(schema.encoding, "ros2msg");
  const definitions = rosmsg.parse(new TextDecoder().decode(schema.data), { ros2: true });
  for (const definition of definitions) {
    const name = definition.name ?? schema.name.replace("/msg/", "/");
    assert.deepEqual(fieldsOf(definition), fieldsOf(referenceFor(name)), `the fields of ${name}`);
  }
  return new serialization.MessageReader(definitions);
}

/**
 * Reads the file from start to end, which checks the checksums of the chunks and of the data section.
 * @param {Uint8Array} file
 * @returns {bigint} the number of messages
 */
function countByStreaming(file) {
  const reader = new McapStreamReader({ decompressHandlers, validateCrcs: true });
  reader.append(file);
  let count = 0n;
  for (let record; (record = reader.nextRecord()); ) {
    count += record.type === "Message" ? 1n : 0n;
  }
  assert(reader.done(), "the file ends early");
  return count;
}

const file = readFileSync(process.argv[2]);
const reader = await McapIndexedReader.Initialize({
  decompressHandlers,
  readable: {
    size: async () => BigInt(file.length),
    read: async (offset, size) => file.subarray(Number(offset), Number(offset + size)),
  },
});
assert.equal(reader.header.profile, "ros2");
assert.equal(reader.statistics?.messageCount, countByStreaming(file));
assert.equal(reader.statistics?.chunkCount, reader.chunkIndexes.length);

const decoders = new Map([...reader.schemasById].map(([id, schema]) => [id, decoderFor(schema)]));
for await (const message of reader.readMessages({ validateCrcs: true })) {
  const channel = reader.channelsById.get(message.channelId);
  assert.equal(channel?.messageEncoding, "cdr");
  const line = {
    topic: channel.topic,
    time: String(message.logTime),
    message: decoders.get(channel.schemaId)?.readMessage(message.data),
  };
  console.log(JSON.stringify(line, (_, value) => (ArrayBuffer.isView(value) ? Array.from(/** @type {Uint8Array} */ (value)) : value)));
}
