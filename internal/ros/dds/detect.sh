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
cat >"$scratch/ddsc.c" <<'EOF'
#include <dds/dds.h>
#include <dds/version.h>
_Static_assert(DDS_VERSION_MAJOR == 11 || (DDS_VERSION_MAJOR == 0 && DDS_VERSION_MINOR == 10), "not version 0.10 or 11");
int main(void) { return dds_create_qos() == 0 && DDS_DATA_REPRESENTATION_FLAG_XCDR1; }
EOF
cat >"$scratch/fastrtps.cpp" <<'EOF'
#include <fastcdr/config.h>
#include <fastrtps/config.h>
static_assert(FASTRTPS_VERSION_MAJOR == 2 && FASTRTPS_VERSION_MINOR >= 6, "not version 2.6 to 2.14");
int main() {}
EOF
cat >"$scratch/fastdds.cpp" <<'EOF'
#include <fastcdr/config.h>
#include <fastdds/config.hpp>
static_assert(FASTDDS_VERSION_MAJOR == 3, "not version 3");
int main() {}
EOF

tags='' includes='' links='' report=''

# try VENDOR LIBRARY PLACE INCLUDE_FLAGS LINK_FLAGS adopts the flags if the library's probe builds with them.
try() {
  # shellcheck disable=SC2086 # the compilers and flags are lists of words
  case $1 in
    cyclone) ${CC:-cc} $4 "$scratch/$2.c" $5 -l$2 -o "$scratch/probe" ;;
    fastdds) ${CXX:-c++} $4 "$scratch/$2.cpp" $5 -l$2 -lfastcdr -o "$scratch/probe" ;;
  esac >"$scratch/output" 2>&1 || return 1
  tags="${tags:+$tags,}$1" includes="$includes $4" links="$links $5"
  if [ "$2" = fastdds ]; then tags=$tags,fastdds3; fi
  report="$report$1 $3
"
}

# try_prefix VENDOR LIBRARY PREFIX tries an install tree, in the layouts of ROS's packages and of an isolated colcon build.
try_prefix() {
  for file in "$3/lib/lib$2.so" "$3"/lib/*/"lib$2.so" "$3/lib64/lib$2.so"; do
    [ -e "$file" ] || continue
    include_flags='' link_flags="-L${file%/*} -Wl,-rpath,${file%/*}"
    for folder in "$3/include" "$3/include/CycloneDDS" "$3/include/$2" "$3/include/fastcdr" \
      "$3"/include/iceoryx/v* "$3/../fastcdr/include" "$3/../fastcdr/include/fastcdr"; do
      if [ -d "$folder" ]; then include_flags="$include_flags -isystem $folder"; fi
    done
    for folder in "$3/lib" "$3/../fastcdr/lib"; do
      if [ -d "$folder" ]; then link_flags="$link_flags -L$folder -Wl,-rpath,$folder"; fi
    done
    if try "$1" "$2" "$3" "$include_flags" "$link_flags"; then return 0; fi
    echo "$0: cannot build with $file, so looking further: $(grep -m1 -e error -e cannot "$scratch/output")" >&2
  done
  return 1
}

# find_vendor VENDOR LIBRARY... takes the first of the libraries in the first place that has one.
find_vendor() {
  vendor=$1
  shift
  for prefix in $(echo "${AMENT_PREFIX_PATH:-}:${CMAKE_PREFIX_PATH:-}" | tr ':' '\n' | awk 'NF && !seen[$0]++'); do
    for library; do
      # The compiler searches /usr by itself, and naming it breaks the C++ headers.
      if [ "${prefix%/}" != /usr ] && try_prefix "$vendor" "$library" "$prefix"; then return 0; fi
    done
  done
  for library; do
    if try "$vendor" "$library" system '' ''; then return 0; fi
  done
}

# warn_if_left_out VENDOR NAME CONSEQUENCE
warn_if_left_out() {
  case ,$tags, in *,"$1",*) return 0 ;; esac
  cure="Install it with rosdep, and build again."
  case ${FLEETCOVER_DDS:-$1} in *"$1"*) ;; *) cure="Unset FLEETCOVER_DDS, and build again." ;; esac
  rule='****************************************************************************************************'
  printf '%s\n' "$rule" "WARNING: this build of fleetcover leaves out $2." "$3" "$cure" "$rule" >&2
}

for vendor in ${FLEETCOVER_DDS:-fastdds cyclone}; do
  case $vendor in
    cyclone) find_vendor cyclone ddsc ;;
    fastdds) find_vendor fastdds fastdds fastrtps ;;
    *)
      echo "FLEETCOVER_DDS names '$vendor': use cyclone, fastdds or both" >&2
      exit 2
      ;;
  esac
done

if [ -z "$tags" ]; then
  echo "found neither Fast DDS 2.6 to 3.x nor Cyclone DDS 0.10 or 11: source ROS 2, or install g++, libfastrtps-dev and cyclonedds-dev" >&2
  exit 1
fi
if [ "${RMW_IMPLEMENTATION:-}" = rmw_cyclonedds_cpp ]; then
  warn_if_left_out cyclone "Cyclone DDS, which RMW_IMPLEMENTATION names" "The node will not start under that setting."
fi
if [ -n "${ROS_DISTRO:-}" ]; then
  warn_if_left_out fastdds "Fast DDS, the default middleware of ROS 2 $ROS_DISTRO" \
    "From that middleware, 'ros2 param' and services such as pause will hang."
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
