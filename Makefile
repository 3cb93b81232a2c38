# Every target installs the Debian or Ubuntu packages that it lacks, with sudo if you are not root.

# Runs a command with the build tags and cgo flags of the DDS libraries found here.
WITH_DDS := internal/ros/dds/detect.sh

LINT_VERSION := v2.15.0
GOLANGCI_LINT := .tools/golangci-lint-$(LINT_VERSION)/golangci-lint
APIDIFF_VERSION := v0.0.0-20261211212107-2c960c75c82f
APIDIFF := .tools/apidiff-$(APIDIFF_VERSION)/apidiff
NODE_MODULES := $(patsubst %/package-lock.json,%/node_modules,$(wildcard test/*/package-lock.json))

# The packages in which goroutines share data.
CONCURRENT := ./node/... ./internal/ros/... ./internal/host/live ./internal/host/desk ./internal/view/web ./cmd/fleetcover_node ./planner ./planner/internal/solve ./planner/internal/smooth

.PHONY: build cli demo test lint api records bench dist clean deps-build deps-test deps-lint
.NOTPARALLEL:

build: cli deps-build
	$(WITH_DDS) go build -o bin/ ./cmd/fleetcover_node ./cmd/fleetcover_sim

# The command-line planner alone needs nothing but Go.
cli:
	CGO_ENABLED=0 go build -o bin/ ./cmd/fleetcover

demo: build
	@mkdir -p build
	go run ./scripts/demo

# Go's test cache cannot see the programs that tests build and start, hence -count=1.
# The download comes first because tests that use DDS run without a network.
test: deps-test $(NODE_MODULES)
	go mod download
	$(WITH_DDS) go test -count=1 -timeout 30m ./...
	$(WITH_DDS) go test -count=1 -timeout 30m -race -short $(CONCURRENT)

lint: deps-lint $(GOLANGCI_LINT) $(NODE_MODULES)
	scripts/lint.sh $(GOLANGCI_LINT)

api: $(APIDIFF)
	scripts/api.sh "$(CURDIR)/$(APIDIFF)"

# Rewrites the records that later changes are held to, from the release checked out in the folder RELEASE.
RELEASE := .
records: deps-test $(APIDIFF)
	scripts/api.sh "$(CURDIR)/$(APIDIFF)" "$(RELEASE)"
	go -C "$(RELEASE)" mod download
	$(WITH_DDS) go test -count=1 ./test/compat -record "$$(realpath "$(RELEASE)")"

# INSTANCES is a folder of benchmark grids, and MAPS one of real maps. Without them, generated ones are used.
INSTANCES := $(wildcard ../shared/data/grids)
MAPS := $(wildcard ../shared/data/maps)
bench:
	go run ./test/bench -maps "$(MAPS)" $(if $(INSTANCES),"$(INSTANCES)")
	go test ./node -run '^$$' -bench ReplanAfterFailure -benchtime 10x

dist: deps-build
	scripts/dist.sh dist

clean:
	rm -rf bin build dist

deps-build deps-test deps-lint:
	@scripts/install-deps.sh $(@:deps-%=%)

$(GOLANGCI_LINT):
	GOBIN="$(CURDIR)/$(@D)" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

$(APIDIFF):
	GOBIN="$(CURDIR)/$(@D)" go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

%/node_modules: %/package-lock.json
	npm --prefix $* ci --no-audit --no-fund
	@touch $@
