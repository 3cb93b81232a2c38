#!/bin/sh
# Packs the programs, launch files, sample maps and docs into an archive in FOLDER, and prints its path.
# The archive is laid out as a ROS 2 install prefix.
# Usage: scripts/dist.sh FOLDER
set -eu
mkdir -p "$1"
out=$(cd "$1" && pwd)
cd "$(dirname "$0")/.."

version=$(sed -n 's|.*<version>\(.*\)</version>.*|\1|p' package.xml)
name=fleetcover-$version-$(go env GOOS)-$(go env GOARCH)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
prefix=$scratch/$name
share=$prefix/share/fleetcover
index=$prefix/share/ament_index/resource_index/packages
mkdir -p "$prefix/bin" "$prefix/lib/fleetcover" "$share" "$index"

CGO_ENABLED=0 go build -ldflags=-s -o "$prefix/bin/" ./cmd/fleetcover
internal/ros/dds/detect.sh go build -ldflags=-s -o "$prefix/bin/" ./cmd/fleetcover_node ./cmd/fleetcover_sim
for program in "$prefix"/bin/*; do
	ln -s "../../bin/${program##*/}" "$prefix/lib/fleetcover/"
done

touch "$index/fleetcover"
cp -R launch maps msgs/msg msgs/action package.xml "$share/"
cp -R docs LICENSE README.md "$prefix/"
tar -C "$scratch" --owner=0 --group=0 -czf "$out/$name.tar.gz" "$name"
echo "$out/$name.tar.gz"
