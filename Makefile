# `make` sets up .venv, proves every claim, generates and compiles the code, writes the LaTeX, and
# runs an example.

PYTHON ?= python3
VENV ?= .venv
BENCHMARKS ?= speed maps measurement particles algebra
BIN := $(VENV)/bin
EXTRAS_main := files
EXTRAS_dev := dev
EXTRAS_bench := bench
# Quick where nothing changed. Without a compiler it says so, and the NumPy engine serves.
COMPILE = $(BIN)/python -m symplectic_sym._compiling
PYTEST = $(BIN)/pytest -q --numprocesses auto --maxprocesses 4

.PHONY: all verify generate latex pdf test test-slow lint bench accuracy clean

all: $(VENV)/.has-main
	@echo "Proving every claim, then writing the code, the handbook and the errata"
	@$(BIN)/symplectic-sym build
	@$(BIN)/python examples/madx_beams.py

verify: $(VENV)/.has-main
	$(BIN)/symplectic-sym verify

generate: $(VENV)/.has-main
	$(BIN)/symplectic-sym generate --strict
	@$(COMPILE)

latex: $(VENV)/.has-main
	$(BIN)/symplectic-sym latex -o build/handbook.tex

pdf:
	@command -v pdflatex >/dev/null || { echo "pdflatex is missing. On Debian or Ubuntu:" \
		"apt-get install texlive-latex-base texlive-latex-recommended" >&2; exit 1; }
	@$(MAKE) --no-print-directory latex
	@cd build && for pass in contents references; do \
		pdflatex -interaction=nonstopmode -halt-on-error handbook.tex >/dev/null || { \
		tail -n 20 handbook.log; echo "It needs texlive-latex-recommended." >&2; exit 1; }; done
	@echo "Wrote build/handbook.pdf"

test: $(VENV)/.has-dev
	@$(COMPILE)
	$(PYTEST) --dist loadfile -m 'not slow'

test-slow: $(VENV)/.has-dev
	@$(COMPILE)
	$(PYTEST) -m slow

lint: $(VENV)/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.has-bench
	@$(COMPILE)
	for topic in $(BENCHMARKS); do $(BIN)/python -m benchmarks.$$topic || exit 1; done

accuracy: $(VENV)/.has-bench
	@$(COMPILE)
	$(BIN)/python -m benchmarks.accuracy

clean:
	rm -rf build dist .*_cache .hypothesis generated/*.so symplectic_sym/beam/engine/*.so
	find . -name $(notdir $(VENV)) -prune -o -name __pycache__ -type d -prune -exec rm -rf {} +

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

# The package with its extras. setuptools wants the generated folder, even before there is code.
$(VENV)/.has-%: pyproject.toml setup.py | $(BIN)/pip
	@echo "Installing symplectic-sym[$(EXTRAS_$*)] into $(VENV)"
	@mkdir -p generated
	@$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$(EXTRAS_$*)]'
	@touch $@
