// Plays Nav2's end of FollowPath in one release's layout. It decodes a goal, and prints that with an encoded result and feedback.
// Usage: node follow-path.js humble|jazzy|lyrical GOAL_IN_BASE64
import rosmsg from "@foxglove/rosmsg";
import common from "@foxglove/rosmsg-msgs-common";
import serialization from "@foxglove/rosmsg2-serialization";

const humble = {
  goal: ["nav_msgs/Path path", "string controller_id", "string goal_checker_id"],
  result: ["std_msgs/Empty result"],
  feedback: ["float32 distance_to_goal", "float32 speed"],
};
// Kilted's is the same.
const jazzy = {
  goal: [...humble.goal, "string progress_checker_id"],
  result: [...humble.result, "uint16 error_code", "string error_msg"],
  feedback: humble.feedback,
};
const lyrical = {
  goal: [...jazzy.goal, "string path_handler_id"],
  result: jazzy.result,
  feedback: [
    "std_msgs/Header header",
    "float32 position_tracking_error",
    "float32 heading_tracking_error",
    "uint32 current_path_index",
    "geometry_msgs/PoseStamped robot_pose",
    ...jazzy.feedback,
    "float32 remaining_path_length",
  ],
};
/** @type {Record<string, typeof humble>} */
const layouts = { humble, jazzy, lyrical };
const layout = layouts[process.argv[2]];

/** @type {(fields: string[]) => ReturnType<typeof rosmsg.parse>} */
const define = (fields) => [
  ...rosmsg.parse(fields.join("\n"), { ros2: true, skipTypeFixup: true }),
  ...Object.values(common.ros2humble),
];

/** @type {(fields: string[], message: object) => string} */
const encode = (fields, message) =>
  Buffer.from(new serialization.MessageWriter(define(fields)).writeMessage(message)).toString("base64");

const reader = new serialization.MessageReader(define(["uint8[16] goal_id", ...layout.goal]));
/** @type {{goal_id: Uint8Array}} */
const goal = reader.readMessage(Buffer.from(process.argv[3], "base64"));

// Each layout takes the fields that it has.
const header = { stamp: { sec: 7, nsec: 8 }, frame_id: "odom" };
const result = { status: 6, result: {}, error_code: 105, error_msg: "no progress" };
const feedback = {
  goal_id: goal.goal_id,
  header,
  position_tracking_error: 0.125,
  heading_tracking_error: -0.25,
  current_path_index: 9,
  robot_pose: { header, pose: { position: { x: 1, y: 2, z: 0 }, orientation: { x: 0, y: 0, z: 0, w: 1 } } },
  distance_to_goal: 2.5,
  speed: 0.5,
  remaining_path_length: 3.5,
};
console.log(
  JSON.stringify({
    goal: { ...goal, goal_id: [...goal.goal_id] },
    result: encode(["int8 status", ...layout.result], result),
    feedback: encode(["uint8[16] goal_id", ...layout.feedback], feedback),
  }),
);
