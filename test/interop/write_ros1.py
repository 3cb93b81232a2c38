"""Write the run that interop_test.go describes as ROS 1 bags, finished and not.

Usage: /usr/bin/python3 write_ros1.py FOLDER
"""
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

import rosbag
from genpy import Message, Time
from geometry_msgs.msg import (Point, Pose, PoseWithCovariance, PoseWithCovarianceStamped,
                               Quaternion, Transform, TransformStamped, Vector3)
from nav_msgs.msg import MapMetaData, OccupancyGrid, Odometry
from std_msgs.msg import Header, String
from tf2_msgs.msg import TFMessage

START_SECONDS = 1_700_000_000
LEVEL = Quaternion(w=1)


def stamp(tenths: int) -> Time:
    return Time(START_SECONDS, tenths * 100_000_000)


def header(tenths: int, frame: str) -> Header:
    return Header(seq=tenths, stamp=stamp(tenths), frame_id=frame)


def pose(x: float, y: float) -> PoseWithCovariance:
    return PoseWithCovariance(pose=Pose(Point(x, y, 0), LEVEL))


def transform(tenths: int, parent: str, child: str, x: float, y: float) -> TFMessage:
    motion = Transform(Vector3(x, y, 0), LEVEL)
    return TFMessage([TransformStamped(header(tenths, parent), child, motion)])


def run() -> Iterator[tuple[int, str, Message]]:
    """Yield time, topic and message. Frames have the leading slash of early ROS."""
    info = MapMetaData(resolution=0.1, width=60, height=40, origin=pose(0, 0).pose)
    yield 0, "/map", OccupancyGrid(header(0, "/map"), info, ([0] * 55 + [100] * 5) * 40)
    yield 0, "/tf_static", transform(0, "/map", "/b/odom", 1, 2.05)
    for tenths in range(41):
        x = tenths / 10
        yield tenths, "/a/amcl_pose", PoseWithCovarianceStamped(
            header(tenths, "/map"), pose(1 + x, 1.05))
        yield tenths, "/b/odom", Odometry(
            header=header(tenths, "/b/odom"), child_frame_id="/b/base_link", pose=pose(x, 0))
        yield tenths, "/tf", transform(tenths, "/map", "/c/base_link", 1 + x, 3.05)


def write(folder: Path, compression: str) -> None:
    path = folder / f"{compression}.bag"
    with open(path, "w+b", buffering=0) as file:
        bag = rosbag.Bag(file, "w", compression=compression, chunk_threshold=16384)
        for tenths, topic, message in run():
            bag.write(topic, message, stamp(tenths))
        # A compressor holds back an open chunk, so the run must end in a closed one to survive.
        if compression != "none":
            bag.flush()
        bag.write("/chatter", String("lost or not"), stamp(40))
        shutil.copy(path, folder / f"{compression}-crashed.bag")
        bag.close()


if __name__ == "__main__":
    for kind in ("none", "bz2", "lz4"):
        write(Path(sys.argv[1]), kind)
