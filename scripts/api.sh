#!/bin/sh
# Fails if a released Go name has changed. Given a release's folder, it rewrites the records from that instead.
# Usage: scripts/api.sh APIDIFF [RELEASE], with APIDIFF an absolute path
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
cd "${2:-$root}"
# Without -trimpath, a record would hold the paths of the machine that made it.
GOFLAGS="$(go env GOFLAGS) -trimpath"
export GOFLAGS CGO_ENABLED=0

status=0
for package in planner planner/treecover node msgs; do
	record=$root/test/compat/testdata/${package##*/}.api
	if [ $# -gt 1 ]; then
		"$1" -w "$record" "./$package"
	elif ! breaks=$("$1" -incompatible "$record" "./$package"); then
		echo "apidiff could not compare $package; if Go was updated, see docs/compatibility.md" >&2
		exit 1
	elif [ -n "$breaks" ]; then # apidiff succeeds whatever it finds
		printf '%s breaks the release:\n%s\n' "$package" "$breaks" >&2
		status=1
	fi
done
exit $status
