#!/bin/sh
# Installs whatever Debian or Ubuntu packages a job lacks, and does nothing if it lacks none.
# Usage: scripts/install-deps.sh build|test|lint
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)

compilers=g++
dds="cyclonedds-dev libfastrtps-dev"
peers="fastddsgen default-jre-headless cyclonedds-tools iproute2 openssl"
workspace="git cmake ament-cmake colcon python3-colcon-ros python3-colcon-cmake python3-colcon-bash python3-colcon-recursive-crawl"
bag_readers="python3-rosbag python3-roslz4 python3-nav-msgs python3-geometry-msgs python3-tf2-msgs"
judge="python3-numpy python3-scipy python3-pil python3-yaml"
linters="shellcheck flake8 mypy libxml2-utils"

have() { command -v "$1" >/dev/null 2>&1; }

# These may have come from somewhere other than the package that we would install.
provided() {
	case $1 in
	default-jre-headless) have java ;;
	nodejs) have node ;;
	colcon | python3-colcon-*) dpkg-query -W -f '${Status}' python3-colcon-common-extensions 2>/dev/null | grep -q 'ok installed' ;;
	ament-cmake) [ "${ROS_VERSION:-}" = 2 ] ;;
	chromium) have chromium || have chromium-browser || have google-chrome ;;
	g++ | git | cmake | npm | shellcheck) have "$1" ;;
	*) false ;;
	esac
}

as_root() {
	if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

case ${1:-} in
build)
	wanted=$compilers
	"$root/internal/ros/dds/detect.sh" --list >/dev/null 2>&1 || wanted="$wanted $dds"
	;;
test)
	wanted="$compilers $dds $peers $workspace $bag_readers nodejs npm chromium"
	[ ! -d "$root/../shared" ] || wanted="$wanted $judge"
	;;
lint) wanted="$compilers $dds $linters nodejs npm" ;;
*)
	echo "usage: $0 build|test|lint" >&2
	exit 2
	;;
esac

if ! have apt-get; then
	echo "This is not Debian or Ubuntu; going on as if you have installed the equivalents of: $wanted" >&2
	exit 0
fi

missing=
for package in $wanted; do
	provided "$package" || dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
		missing="$missing $package"
done
[ -n "$missing" ] || exit 0

if [ "$(id -u)" -ne 0 ] && ! have sudo; then
	echo "Packages are missing and there is no sudo. As root, run: apt-get install$missing" >&2
	exit 1
fi
echo "Installing$missing" >&2
as_root apt-get update -qq
# shellcheck disable=SC2086 # one argument a package
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-remove --no-install-recommends -o DPkg::Lock::Timeout=300 $missing
