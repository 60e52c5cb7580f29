# Building needs only Go. What the tests and the linters need besides goes into
# .tools/, which git ignores.

GOLANGCI_LINT_VERSION := v2.15.0
GOLANGCI_LINT := .tools/golangci-lint-$(GOLANGCI_LINT_VERSION)/golangci-lint
# The exported API of the last release, f1d3f3c.
API_RECORD := .ci/released-api.txt
VENV := .tools/venv
PYTHON_PROTOCOL := plugins/python/rps_backends/protocol
SCAFFOLD := bin/python-scaffold
# "work" is every package of the modules in go.work.
PACKAGES := work
# For builds that are only checked, since it compiles much sooner.
UNOPTIMISED := -gcflags='all=-N -l'

# One setting for every build, so that they share the compiler's cache.
export CGO_ENABLED := 0

.PHONY: build dist deps test lint api record-api cross nextmv generate clean help

build: ## build bin/rpsctl
	go build -o bin/ ./cli/rpsctl

dist: ## write the archives, wheels and checksums to dist/; PLATFORMS=linux/amd64 narrows it
	@sh .ci/pip-install .ci/requirements-dist.txt
	$(VENV)/bin/python cli/python/dist.py $(PLATFORMS)

deps: ## install what the tests need: with pip into .tools/, and as root with apt-get
	@sh .ci/deps

test: deps ## run make deps, which may run apt-get, and then every test
	@sh .ci/test $(TESTFLAGS) $(PACKAGES)

lint: $(GOLANGCI_LINT) api ## check the API, and run golangci-lint, go vet, ruff and mypy
	$(GOLANGCI_LINT) run ./... ./plugins/example/...
	go vet work
	@sh .ci/pip-install .ci/requirements-*.txt plugins/cpsat/requirements.txt
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	cd plugins/cpsat && ../../$(VENV)/bin/mypy
	cd plugins/python && ../../$(VENV)/bin/mypy
	cd cli/python && ../../$(VENV)/bin/mypy
	@# The Python scaffold is checked as its author gets it.
	rm -rf $(SCAFFOLD) && go run ./cli/rpsctl plugin new sample --lang python --dir $(SCAFFOLD) >/dev/null
	cd $(SCAFFOLD) && PATH="$(CURDIR)/$(VENV)/bin:$$PATH" && ruff check --no-respect-gitignore && ruff format --check --no-respect-gitignore && mypy
	$(VENV)/bin/mypy --strict --follow-untyped-imports cli/nextmv/testdata

api: ## fail if the exported API would break a program written for the last release
	go run ./internal/apicheck $(API_RECORD)

record-api: ## at a release, record the exported API
	go run ./internal/apicheck -record > $(API_RECORD).new
	mv $(API_RECORD).new $(API_RECORD)

cross: nextmv ## check that everything builds for macOS and Windows
	GOOS=darwin GOARCH=arm64 go build $(UNOPTIMISED) work
	GOOS=windows GOARCH=amd64 go build $(UNOPTIMISED) work

nextmv: ## build the Nextmv app, cli/nextmv/main, for linux/arm64
	GOOS=linux GOARCH=arm64 go build -o cli/nextmv/main ./cli/nextmv

generate: ## regenerate the protocol's code; needs protoc
	go generate ./plugins/internal/pb
	protoc -I plugins/backend --python_out=$(PYTHON_PROTOCOL) --pyi_out=$(PYTHON_PROTOCOL) backend.proto

clean: ## remove what was built and installed
	rm -rf bin dist .tools cli/nextmv/main

help: ## list the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile

$(GOLANGCI_LINT):
	GOBIN="$(CURDIR)/$(@D)" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)
