VENV ?= .venv
PYTHON ?= python3
BIN := $(VENV)/bin
MERGED ?= build/merged

.PHONY: install demo test lint types grammar check-grammar bench images vsix

install: $(VENV)/installed

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

demo: install
	$(BIN)/qsc check samples/Teleportation.qs
	$(BIN)/qsc build samples/Teleportation.qs -o build/Teleportation.ll
	$(BIN)/qsc run samples/Grover.qs --shots 1000

test: install
	$(BIN)/pytest -q -n auto

lint: install types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy cannot follow `package-dir`, so it reads the installed layout, built out of links.
types: install
	rm -rf $(MERGED) && mkdir -p $(MERGED)/qsharp_core
	ln -s $(abspath $(wildcard qsharp_core/*) elaborate backends qsc) $(MERGED)/qsharp_core
	cd $(MERGED) && $(abspath $(BIN))/mypy --config-file $(CURDIR)/pyproject.toml \
		--cache-dir $(CURDIR)/.mypy_cache -p qsharp_core

# Only these two need Java. ANTLR runs beside the grammar so that no path gets into its output.
GENERATED := elaborate/syntax/generated
ANTLR_OUT ?= build/antlr
ANTLR = rm -rf $(ANTLR_OUT) && cd grammars && $(abspath $(BIN))/antlr4 -Werror -Dlanguage=Python3 \
	-no-listener -o $(abspath $(ANTLR_OUT)) QSharp.g4 \
	&& $(abspath $(BIN))/python trim.py $(abspath $(ANTLR_OUT))/QSharpParser.py

grammar: install
	$(ANTLR)
	cp $(ANTLR_OUT)/QSharpLexer.py $(ANTLR_OUT)/QSharpParser.py $(GENERATED)

check-grammar: install
	$(ANTLR)
	@for file in QSharpLexer.py QSharpParser.py; do \
		cmp $(ANTLR_OUT)/$$file $(GENERATED)/$$file || { echo 'stale: run `make grammar`'; exit 1; }; \
	done

# The manual's pictures are qsc's own output.
REFUSED := check samples/rejected/OddMirror.qs
images: install
	$(BIN)/qsc $(REFUSED) --color always 2>&1 \
		| $(BIN)/python docs/images/screenshot.py 'qsc $(REFUSED)' > docs/images/diagnostic.svg
	$(BIN)/qsc draw samples/Teleportation.qs -o docs/images/circuit.png

# Packing the extension for VS Code needs Node.js.
vsix:
	mkdir -p build && cd editors/vscode && npm install --no-package-lock --no-audit --no-fund \
		&& npm run package -- --out "$(CURDIR)/build/qsc.vsix"

bench: install
	$(BIN)/python benchmarks/compare.py
