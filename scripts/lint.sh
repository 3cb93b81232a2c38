#!/bin/sh
# Runs each language's linter on the tracked files. `make lint` installs the linters and calls this.
# Usage: scripts/lint.sh GOLANGCI_LINT
set -eu
cd "$(dirname "$0")/.."
with_dds=internal/ros/dds/detect.sh

# Usage: on_files PATTERN COMMAND...
on_files() {
	pattern=$1
	shift
	git ls-files -z "$pattern" | xargs -0 -r "$@"
}

unformatted=$(on_files '*.go' gofmt -l)
if [ -n "$unformatted" ]; then
	printf 'Run gofmt -w on:\n%s\n' "$unformatted" >&2
	exit 1
fi

CGO_ENABLED=0 go build ./...
CGO_ENABLED=0 go vet ./...
$with_dds go build ./...
$with_dds go vet ./...
$with_dds "$1" run ./...

on_files '*.sh' shellcheck .ci/run
on_files '*.py' flake8 --max-line-length 100
on_files 'test/interop/*.py' mypy --strict --ignore-missing-imports --cache-dir=/dev/null
on_files '*.xml' xmllint --noout
for lock in $(git ls-files '*package-lock.json'); do
	npm --prefix "$(dirname "$lock")" run lint
done
echo "lint: no findings"
