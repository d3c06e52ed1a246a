# Each target installs the tools that it lacks, and says so.

GO     ?= go
DESIGN ?= build/design
# BOARD and FREQ override the design's board and that board's target clock.
BOARD  ?=
FREQ   ?=
# Extra arguments for `fsngen verify`, `fsngen synth`, `fsngen flash`, `go test`, the benchmarks and the mutation run.
VERIFY ?=
SYNTH  ?=
FLASH  ?=
TEST   ?=
BENCH  ?=
MUTATE ?=
# How long each parser is fuzzed.
FUZZ   ?= 10s

FSNGEN          := build/fsngen
INTERNET_DESIGN := build/internet
INSTALL         := scripts/install-tools
BOARD_FLAG      := $(if $(BOARD),--board $(BOARD))

GOLANGCI_VERSION := v2.15.0
GOLANGCI_DIR     := .tools/golangci-lint-$(GOLANGCI_VERSION)
GOLANGCI         := $(GOLANGCI_DIR)/golangci-lint

PYTHON_LINTERS := .tools/lint-venv/bin
PYTHON_FILES   := $(wildcard examples/*/*.py internal/*/*/*.py)

SIM_TOOLS  := verilator g++ make
TEST_TOOLS := $(SIM_TOOLS) iverilog yosys
LAB_TOOLS  := ping ip unshare nsenter traceroute
NET_TOOLS  := $(LAB_TOOLS) osken-manager openssl bird iperf3 nft route netstat
ECP5_TOOLS := nextpnr-ecp5 ecppack
ALL_TOOLS  := $(TEST_TOOLS) $(NET_TOOLS) $(ECP5_TOOLS) z3 nextpnr-ice40 icepack icebox_vlog ovs-vswitchd cbc chromium cocotb faucet

.PHONY: verify verify-internet demo test test-all test-race synth flash bench mutate fuzz lint dist clean build design need-go
# Two targets must not run apt-get at once.
.NOTPARALLEL:

verify: design
	@$(INSTALL) $(SIM_TOOLS)
	$(FSNGEN) verify "$(DESIGN)" $(VERIFY)

verify-internet: build
	@$(INSTALL) $(SIM_TOOLS) python3-pyasn
	table=$$(scripts/internet-table) && $(FSNGEN) --routes "$$table" -o $(INTERNET_DESIGN)
	$(FSNGEN) verify $(INTERNET_DESIGN) $(VERIFY)

demo: build
	@$(INSTALL) $(SIM_TOOLS) $(LAB_TOOLS)
	FSNGEN=$(FSNGEN) examples/linux-router/lab

test: need-go
	@$(INSTALL) $(TEST_TOOLS)
	$(GO) test -short -vet=off $(TEST) ./...

test-all: need-go
	@$(INSTALL) $(ALL_TOOLS)
	$(GO) test -timeout 60m -vet=off $(TEST) ./...

test-race: need-go
	@$(INSTALL) $(SIM_TOOLS) ovs-vswitchd
	$(GO) test -race -vet=off -skip 'MatchesTheCore' $(TEST) ./device/... ./internal/control/agent

synth: design
	@tools=$$($(FSNGEN) synth "$(DESIGN)" $(BOARD_FLAG) --list-tools) && $(INSTALL) $$tools
	$(FSNGEN) synth "$(DESIGN)" $(BOARD_FLAG) $(if $(FREQ),--freq $(FREQ)) $(SYNTH)

# A bitstream that is current is used as it stands, unless FREQ or SYNTH asks for another.
flash: design
	@$(INSTALL) openFPGALoader
	@$(if $(FREQ)$(SYNTH),false,$(FSNGEN) flash "$(DESIGN)" $(BOARD_FLAG) --dry-run) >/dev/null 2>&1 || $(MAKE) --no-print-directory synth
	$(FSNGEN) flash "$(DESIGN)" $(BOARD_FLAG) $(FLASH)

bench: need-go
	@$(INSTALL) $(ALL_TOOLS)
	$(GO) run ./internal/cmd/bench $(BENCH)

mutate: need-go
	@$(INSTALL) $(SIM_TOOLS)
	$(GO) run ./internal/cmd/mutate $(MUTATE)

fuzz: need-go
	scripts/fuzz $(FUZZ)

lint: build $(GOLANGCI)
	@$(INSTALL) verilator ruff mypy fusesoc
	@unformatted=$$("$$($(GO) env GOROOT)/bin/gofmt" -l .) && \
		if [ -n "$$unformatted" ]; then echo "run gofmt -w on:" $$unformatted >&2; exit 1; fi
	$(GO) vet ./...
	$(GOLANGCI) run ./...
	$(PYTHON_LINTERS)/ruff check $(PYTHON_FILES)
	$(PYTHON_LINTERS)/ruff format --check $(PYTHON_FILES)
	$(PYTHON_LINTERS)/mypy $(PYTHON_FILES)
	scripts/lint-verilog $(FSNGEN)

dist: need-go
	CGO_ENABLED=0 $(GO) build -trimpath -ldflags '-s -w' -o dist/fsngen ./cmd/fsngen

# The tools in .tools are slow to fetch, so they stay.
clean:
	rm -rf build dist

build: need-go
	$(GO) build -o $(FSNGEN) ./cmd/fsngen

# An existing design is used as it stands.
design: build
	@test -e "$(DESIGN)/design.json" || $(FSNGEN) $(BOARD_FLAG) -o "$(DESIGN)"

$(GOLANGCI): | need-go
	@echo "installing golangci-lint $(GOLANGCI_VERSION) into $(GOLANGCI_DIR)" >&2
	GOBIN="$(CURDIR)/$(GOLANGCI_DIR)" $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)

need-go:
	@command -v $(GO) >/dev/null || { \
		echo "Go $$(sed -n 's/^go //p' go.mod) or later is needed and was not found; get it from https://go.dev/dl/" >&2; exit 2; }
