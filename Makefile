PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
NTFY := .venv/ntfy/bin/ntfy
CONDA ?= $(firstword $(foreach each,micromamba mamba conda,$(shell command -v $(each))))
# The tests start hundreds of processes, and each would compile every module that it imports.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-slow compiled test-office lint format docs

demo: $(READY)
	$(BIN)/haulboard demo

test: $(READY)
	$(MAKE) --jobs=2 lint compiled
	$(BIN)/pytest -q -n 3 --dist worksteal

test-slow: compiled
	$(BIN)/pytest -q -n 3 --dist worksteal -m slow

compiled: $(READY)
	$(BIN)/python -m tests.compile_first

# Real SSH and ntfy, hundreds of kills, a full disk and fresh installs. Run it as root, on Debian
# or Ubuntu.
test-office: $(READY)
	test -x /usr/sbin/sshd && command -v ssh && command -v tmux && command -v git || \
		(apt-get update && apt-get install --yes openssh-server openssh-client tmux git)
	test -x $(NTFY) || test -z "$(CONDA)" || \
		$(CONDA) create --yes --quiet --prefix $(abspath .venv/ntfy) --channel conda-forge ntfy
	test ! -x $(NTFY) || export HAULBOARD_TEST_NTFY=$(abspath $(NTFY)); \
		$(BIN)/pytest -q -rs -m office

# The screenshot and the key reference are made from the board itself.
docs: $(READY)
	$(BIN)/python -m benchmarks.screenshot
	$(BIN)/python -m haulboard.tui.key_reference > docs/reference/keys.md

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=.typing $(BIN)/lint-imports

format: $(READY)
	$(BIN)/ruff check --fix --exit-zero --quiet .
	$(BIN)/ruff format .

$(READY): pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-compile --editable '.[dev]'
	touch $@
