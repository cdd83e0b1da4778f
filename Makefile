PREFIX ?= /usr/local
GO ?= go
PYTHON ?= /usr/bin/python3
LINT_VERSION := v2.15.0
LINT := bin/golangci-lint-$(LINT_VERSION)
COMMIT := $(shell git describe --always --dirty 2>/dev/null)
# One setting for builds, tests and linters, so that they share what is compiled.
export GOFLAGS := $(shell $(GO) env GOFLAGS) -trimpath
BUILD := $(GO) build -ldflags '-X sdpd/internal/base/version.commit=$(COMMIT)'
SCRIPTS := .ci/run scripts/install-packages scripts/bench scripts/dist scripts/gallery scripts/notices scripts/with-mpi scripts/test-install scripts/test-wheel scripts/test-windows
WINDOWS := GOOS=windows GOARCH=amd64 CGO_ENABLED=1 CC=x86_64-w64-mingw32-gcc

.PHONY: run test test-python test-mpi test-windows build build-headless build-mpi build-windows cross lint lint-python test-zink fuzz bench install wheel dist clean

run: build ## Grow the paper's Turing pattern
	bin/sdpd run turing --out out/turing --overwrite

build: ## bin/sdpd
	@scripts/install-packages build
	$(BUILD) -o bin/sdpd ./cmd/sdpd

build-headless: ## bin/sdpd-headless, which needs no X11 library
	@scripts/install-packages headless
	$(BUILD) -tags headless,egl -o bin/sdpd-headless ./cmd/sdpd

build-mpi: ## bin/sdpd-mpi, headless and linked to the MPI of mpicc
	@scripts/install-packages headless mpi
	scripts/with-mpi $(BUILD) -tags mpi,headless,egl -o bin/sdpd-mpi ./cmd/sdpd

build-windows: ## bin/sdpd.exe, with both engines
	@scripts/install-packages cross
	$(WINDOWS) $(BUILD) -o bin/sdpd.exe ./cmd/sdpd

cross: build-windows ## That, and macOS with the CPU engine
	GOOS=darwin GOARCH=arm64 CGO_ENABLED=0 $(BUILD) -o bin/sdpd-macos ./cmd/sdpd

test: test-python
	@scripts/install-packages build test
	$(GO) test ./...

test-python: build ## The Python package and its notebook
	@scripts/install-packages python-test
	cd host/python && SDPD_PROGRAM=$(CURDIR)/bin/sdpd $(PYTHON) -m pytest -q

test-mpi: build-mpi ## Two and three ranks against one
	scripts/with-mpi $(GO) test -tags mpi ./internal/engine/cluster
	SDPD_MPI=$(CURDIR)/bin/sdpd-mpi $(GO) test -tags ranks -run Ranks ./cmd/sdpd

test-windows: build-windows ## The Windows build, under Wine
	@scripts/install-packages wine
	$(WINDOWS) $(GO) test -c -o bin/windows-tests/ ./cmd/sdpd ./internal/base/safefile
	xvfb-run -a -s '-screen 0 1024x900x24 -noreset' scripts/test-windows

test-zink: ## A short set on Mesa's OpenGL over Vulkan
	@scripts/install-packages build zink
	GALLIUM_DRIVER=zink MESA_LOADER_DRIVER_OVERRIDE=zink LIBGL_ALWAYS_SOFTWARE=1 SDPD_EXPECT_DEVICE=zink \
		$(GO) test -count=1 -run '$(or $(RUN),Device|Barriers|Neighbours|Opposite|Benchmarks/engines)' ./gpu ./internal/engine/sim ./validate

fuzz: ## Each reader of users' files, for FUZZTIME
	for target in input/formula:FuzzParse input/casefile:FuzzCase input/casefile:FuzzEquation engine/checkpoint:FuzzDecode input/sbml:FuzzModel \
		input/picture:FuzzRead input/stl:FuzzRead; do \
		$(GO) test ./internal/$${target%:*} -run '^$$' -fuzz "^$${target#*:}$$" -fuzztime $(or $(FUZZTIME),2m) -fuzzminimizetime 2s || exit; done

lint: $(LINT) lint-python
	@scripts/install-packages build mpi lint
	$(GO) vet ./...
	CGO_ENABLED=0 $(GO) vet ./...
	scripts/with-mpi $(GO) vet -tags mpi,headless,egl,ranks ./...
	$(LINT) run
	shellcheck $(SCRIPTS)
	$(GO) test -run Glslang ./internal/engine/compute

lint-python:
	@scripts/install-packages python-test python-lint
	$(PYTHON) -m flake8
	jq -j '[.cells[] | select(.cell_type == "code") | .source | add] | join("\n\n\n") + "\n"' docs/python.ipynb | \
		$(PYTHON) -m flake8 --stdin-display-name docs/python.ipynb -
	cd host/python && $(PYTHON) -m mypy

$(LINT):
	GOBIN=$(CURDIR)/bin $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	mv bin/golangci-lint $@

bench: build ## The Turing case beside LAMMPS and a plain grid solver
	@scripts/install-packages bench
	scripts/bench

install: build
	install -D -m 755 bin/sdpd "$(DESTDIR)$(PREFIX)/bin/sdpd"
	mkdir -p "$(DESTDIR)$(PREFIX)/share/doc/sdpd" "$(DESTDIR)$(PREFIX)/share/bash-completion/completions"
	cp -R README.md docs "$(DESTDIR)$(PREFIX)/share/doc/sdpd"
	scripts/notices bin/sdpd > "$(DESTDIR)$(PREFIX)/share/doc/sdpd/NOTICES.txt"
	bin/sdpd completion bash > "$(DESTDIR)$(PREFIX)/share/bash-completion/completions/sdpd"

wheel: build-headless ## The Python package with that program, in dist/
	@scripts/install-packages wheel
	$(PYTHON) -m pip wheel -q --no-deps --no-index --no-build-isolation --wheel-dir dist ./host/python

dist: build build-headless build-windows wheel ## An archive, a Debian package, a zip for Windows and the wheel, in dist/
	@scripts/install-packages dist
	scripts/dist

clean:
	rm -rf bin dist
