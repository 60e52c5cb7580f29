# Building needs only Go. What the tests and the linters need besides goes into
# .tools/, which git ignores.

GOLANGCI_LINT_VERSION := v2.15.0
GOLANGCI_LINT := .tools/golangci-lint-$(GOLANGCI_LINT_VERSION)/golangci-lint
VENV := .tools/venv
# "work" is every package of the modules in go.work.
PACKAGES := work
# For builds that are only checked, since it compiles much sooner.
UNOPTIMISED := -gcflags='all=-N -l'

# One setting for every build, so that they share the compiler's cache.
export CGO_ENABLED := 0

.PHONY: build test lint cross nextmv generate clean help

build: ## build bin/rpsctl
	go build -o bin/ ./cli/rpsctl

test: ## install what the tests need where possible, and run them all
	@sh .ci/test $(TESTFLAGS) $(PACKAGES)

lint: $(GOLANGCI_LINT) ## run golangci-lint, go vet, ruff and mypy
	$(GOLANGCI_LINT) run ./... ./plugins/example/...
	go vet work
	@sh .ci/pip-install .ci/requirements-test.txt plugins/cpsat/requirements.txt .ci/requirements-lint.txt
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	cd plugins/cpsat && ../../$(VENV)/bin/mypy
	$(VENV)/bin/mypy --strict --follow-untyped-imports cli/nextmv/testdata

cross: nextmv ## check that everything builds for macOS and Windows
	GOOS=darwin GOARCH=arm64 go build $(UNOPTIMISED) work
	GOOS=windows GOARCH=amd64 go build $(UNOPTIMISED) work

nextmv: ## build the Nextmv app, cli/nextmv/main, for linux/arm64
	GOOS=linux GOARCH=arm64 go build -o cli/nextmv/main ./cli/nextmv

generate: ## regenerate the protocol's code; needs protoc
	go generate ./plugins/internal/pb
	protoc -I plugins/backend --python_out=plugins/cpsat/rps_cpsat --pyi_out=plugins/cpsat/rps_cpsat backend.proto

clean: ## remove what was built and installed
	rm -rf bin .tools cli/nextmv/main

help: ## list the targets
	@sed -n 's/^\([a-z]*\):.*## /\1\t/p' Makefile

$(GOLANGCI_LINT):
	GOBIN="$(CURDIR)/$(@D)" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)
