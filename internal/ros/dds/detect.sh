#!/bin/sh
# Runs a command with the build tags and cgo flags for the DDS libraries on this machine.
#
#   detect.sh go build ./cmd/fleetcover_node
#   detect.sh --list        prints each library found, and where
#
# A sourced ROS install's libraries come before the system's. FLEETCOVER_DDS="cyclone" or "fastdds"
# restricts the search.
set -eu

if [ $# -eq 0 ]; then
  echo "usage: $0 --list | COMMAND [ARGUMENT...]" >&2
  exit 2
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Each probe fails for a version that its shim does not fit.
cat >"$scratch/cyclone.c" <<'EOF'
#include <dds/dds.h>
#include <dds/ddsi/q_radmin.h>
int main(void) { return dds_create_qos() == 0 && DDS_DATA_REPRESENTATION_FLAG_XCDR1; }
EOF
cat >"$scratch/fastdds.cpp" <<'EOF'
#include <fastcdr/config.h>
#include <fastrtps/config.h>
static_assert(FASTRTPS_VERSION_MAJOR == 2 && FASTRTPS_VERSION_MINOR >= 6, "version");
int main() {}
EOF

tags='' includes='' links='' report=''

# try VENDOR PLACE INCLUDE_FLAGS LINK_FLAGS adopts the flags if the vendor's probe builds with them.
try() {
  # shellcheck disable=SC2086 # the compilers and flags are lists of words
  case $1 in
    cyclone) ${CC:-cc} $3 "$scratch/cyclone.c" $4 -lddsc -o "$scratch/probe" ;;
    fastdds) ${CXX:-c++} $3 "$scratch/fastdds.cpp" $4 -lfastrtps -lfastcdr -o "$scratch/probe" ;;
  esac >/dev/null 2>&1 || return 1
  tags="${tags:+$tags,}$1" includes="$includes $3" links="$links $4"
  report="$report$1 $2
"
}

# try_prefix VENDOR PREFIX tries an install tree, in the layouts of Humble, Jazzy and an isolated colcon build.
try_prefix() {
  case $1 in
    cyclone) library=libddsc.so ;;
    fastdds) library=libfastrtps.so ;;
  esac
  for file in "$2/lib/$library" "$2"/lib/*/"$library" "$2/lib64/$library"; do
    [ -e "$file" ] || continue
    include_flags='' link_flags="-L${file%/*} -Wl,-rpath,${file%/*}"
    for folder in "$2/include" "$2/include/CycloneDDS" "$2/include/fastrtps" "$2/include/fastcdr" \
      "$2"/include/iceoryx/v* "$2/../fastcdr/include"; do
      if [ -d "$folder" ]; then include_flags="$include_flags -isystem $folder"; fi
    done
    for folder in "$2/lib" "$2/../fastcdr/lib"; do
      if [ -d "$folder" ]; then link_flags="$link_flags -L$folder -Wl,-rpath,$folder"; fi
    done
    if try "$1" "$2" "$include_flags" "$link_flags"; then return 0; fi
    echo "$0: cannot build with $file, so looking further" >&2
  done
  return 1
}

find_vendor() {
  for prefix in $(echo "${AMENT_PREFIX_PATH:-}:${CMAKE_PREFIX_PATH:-}" | tr ':' '\n' | awk 'NF && !seen[$0]++'); do
    # The compiler searches /usr by itself, and naming it breaks the C++ headers.
    if [ "${prefix%/}" != /usr ] && try_prefix "$1" "$prefix"; then return 0; fi
  done
  try "$1" system '' '' || true
}

for vendor in ${FLEETCOVER_DDS:-fastdds cyclone}; do
  case $vendor in
    cyclone | fastdds) find_vendor "$vendor" ;;
    *)
      echo "FLEETCOVER_DDS names '$vendor': use cyclone, fastdds or both" >&2
      exit 2
      ;;
  esac
done

if [ -z "$tags" ]; then
  echo "found neither Fast DDS 2.6 to 2.14 nor Cyclone DDS 0.10: source ROS 2, or install g++, libfastrtps-dev and cyclonedds-dev" >&2
  exit 1
fi
if [ "$1" = --list ]; then
  printf '%s' "$report"
  exit 0
fi

rm -rf "$scratch"
# The variable would hide flags saved by `go env -w`.
flags=$(go env GOFLAGS 2>/dev/null || true)
export CGO_ENABLED=1 GOFLAGS="${flags:+$flags }-tags=$tags"
# Setting these needlessly would rebuild every cgo package.
case $includes in
  *-isystem*) export CGO_CPPFLAGS="${CGO_CPPFLAGS:-}$includes" CGO_LDFLAGS="${CGO_LDFLAGS:-}$links" ;;
esac
exec "$@"
