# The front door; `make help` lists the targets. Each first installs the tools that it lacks, from the
# system's package manager, or into target/tools and target/python. BCHGEN_INSTALL=no forbids that.

# The core that `make` generates and verifies, as in: make CODE="dvb-t --erasures" NAME=outer
CODE = bch:255,223
NAME = $(if $(filter file,$(origin CODE)),bch_255_223,core)

CARGO_TARGET_DIR ?= target
BCHGEN = "$(CARGO_TARGET_DIR)/release/bchgen"
INSTALL = sim/install-tools
PYTHON_ENV = target/python
WITH_PYTHON = env PATH="$(CURDIR)/$(PYTHON_ENV)/bin:$$PATH"
SIMULATORS = c++ verilator iverilog
TEST_TOOLS = $(SIMULATORS) yosys nextpnr-ice40 nextpnr-ecp5 icepack ghdl groff parallel

export BCHGEN_INSTALL ?= yes
export PATH := $(CURDIR)/target/tools/bin:$(PATH)

# A package manager takes one caller at a time, and cargo uses every core by itself.
.NOTPARALLEL:
.PHONY: all build test bench bitstream qor soak cocotb slang scoreboard rtl-out install lint mutate help clean

all: build ## Build, generate a core into rtl-out/, verify it and write its waveform
	@$(INSTALL) $(SIMULATORS)
	$(BCHGEN) generate $(CODE) --name $(NAME)
	$(BCHGEN) verify --rtl rtl-out/$(NAME) --vcd rtl-out/$(NAME).vcd
	@echo "The Verilog is in rtl-out/$(NAME). For the waveform: gtkwave rtl-out/$(NAME).gtkw"

build: ## Build target/release/bchgen
	@$(INSTALL) cargo c++
	cargo build --release --locked -p bchgen

test: $(PYTHON_ENV)/tests/requirements.txt ## Run all tests
	@$(INSTALL) cargo $(TEST_TOOLS)
	cargo test --workspace --locked

bench: build ## Measure speed beside the peers, as docs/speed.md describes
	@$(INSTALL) cargo c++ python3 libfec verilator
	sim/bench/software
	sim/bench/pages "$(BCHGEN)"
	cargo bench --quiet --locked -p bchgen-verify --bench engines -- "$$(realpath $(BCHGEN))"

# The board of the self-test, as flags of nextpnr-ice40, and its pins.
BOARD = --hx8k --package ct256
PCF = crates/bchgen-hdl/examples/self_test/hx8k.pcf
SELF_TEST = target/bitstream/self_test

bitstream: ## Build the rust-hdl board self-test into an iCE40 bitstream
	@$(INSTALL) cargo c++ yosys nextpnr-ice40 icepack
	@mkdir -p $(dir $(SELF_TEST))
	cargo run --quiet --locked -p bchgen-hdl --example self_test > $(SELF_TEST).v
	yosys -q -l $(SELF_TEST).yosys.log -p "synth_ice40 -top top -json $(SELF_TEST).json" $(SELF_TEST).v
	nextpnr-ice40 -q -l $(SELF_TEST).nextpnr.log $(BOARD) --pcf "$(PCF)" \
		--json $(SELF_TEST).json --asc $(SELF_TEST).asc
	icepack "$(SELF_TEST).asc" "$(SELF_TEST).bin"
	@echo "To load it: iceprog $(SELF_TEST).bin"

# As in: make qor QOR="decoders latency --match dvb-t --seeds 1"; QOR=--help lists the parts.
qor: build ## Measure our area and clock, beside recorded figures of the peers, as docs/synthesis.md describes
	@$(INSTALL) yosys nextpnr-ice40 nextpnr-ecp5
	@cargo run --quiet --locked -p bchgen-measure --example qor -- --bchgen $(BCHGEN) $(QOR)

# As in: make soak SOAK="--configurations 20000 --seed 5000"
SOAK = --configurations 2500 --sample 50

soak: build ## Verify thousands of random codes and options, a sample of them also in Verilator and Icarus
	@$(INSTALL) $(SIMULATORS)
	$(BCHGEN) soak $(SOAK)

cocotb: build $(PYTHON_ENV)/sim/cocotb/requirements.txt ## Check cores of rtl-out/, and a strict one, with cocotb against galois
	@$(INSTALL) iverilog
	$(BCHGEN) generate dvb-t --width 8 --strict-axi --name strict -o target/cocotb --force
	$(WITH_PYTHON) python3 sim/cocotb/run.py rtl-out/dvb_t/dvb_t.json rtl-out/bch_255_223/bch_255_223.json \
	  target/cocotb/strict.json

slang: build $(PYTHON_ENV)/sim/slang/requirements.txt ## Lint the Verilog of every form of core with slang
	$(WITH_PYTHON) python3 sim/slang/lint.py $(BCHGEN)

scoreboard: build ## Run the example of a SystemVerilog scoreboard that calls the C model
	@$(INSTALL) verilator
	PATH="$$(cd "$(CARGO_TARGET_DIR)/release" && pwd):$$PATH" sim/scoreboard/run target/scoreboard

rtl-out: ## Write the cores that are kept in rtl-out/ again
	@$(INSTALL) cargo c++
	cargo run --quiet --locked -p bchgen -- generate bch:255,223 --force
	cargo run --quiet --locked -p bchgen -- generate dvb-t --force
	cargo run --quiet --locked -p bchgen -- generate bch:15,7 --parameterised --name bch -o rtl-out/library --force
	cargo run --quiet --locked -p bchgen -- generate rs:15,11 --parameterised --name rs -o rtl-out/library_rs --force

PREFIX ?= $(HOME)/.local
SHARE = $(DESTDIR)$(PREFIX)/share

install: build ## Install bchgen with its manual pages and completions under PREFIX (~/.local)
	install -d "$(DESTDIR)$(PREFIX)/bin" "$(SHARE)/bash-completion/completions" \
	  "$(SHARE)/zsh/site-functions" "$(SHARE)/fish/vendor_completions.d"
	install $(BCHGEN) "$(DESTDIR)$(PREFIX)/bin"
	$(BCHGEN) man -o "$(SHARE)/man/man1"
	$(BCHGEN) completions bash > "$(SHARE)/bash-completion/completions/bchgen"
	$(BCHGEN) completions zsh > "$(SHARE)/zsh/site-functions/_bchgen"
	$(BCHGEN) completions fish > "$(SHARE)/fish/vendor_completions.d/bchgen.fish"

SOURCES = git ls-files -z --cached --others --exclude-standard

# Without its feature `cli`, bchgen must build, and need neither clap, the prover nor the measurements.
# mypy reads the types of the packages that the Python imports.
lint: $(PYTHON_ENV)/sim/cocotb/requirements.txt $(PYTHON_ENV)/sim/slang/requirements.txt
lint: $(PYTHON_ENV)/.ci/requirements.txt ## Check the format and lint of all Rust, shell and Python
	@$(INSTALL) cargo c++ git shellcheck
	cargo fmt --all --check
	cargo clippy --workspace --all-targets --locked -- -D warnings
	cargo clippy -p bchgen --no-default-features --locked -- -D warnings
	tree=$$(cargo tree -p bchgen --no-default-features --locked -e normal,build --prefix none) && \
	  ! echo "$$tree" | grep -E '^(clap|bchgen-prove|bchgen-measure)'
	RUSTDOCFLAGS="-D warnings" cargo doc --workspace --no-deps --lib --locked
	git grep -lzE --untracked '^#!/.*[/ ](ba)?sh$$' -- ':!*.md' ':!*.rs' | xargs -0 shellcheck
	$(WITH_PYTHON) ruff check
	$(WITH_PYTHON) ruff format --check
	$(SOURCES) '*.py' | xargs -0 -r $(WITH_PYTHON) mypy

mutate: ## Plant faults in three cores, and count those that the default stimulus of verify catches
	@$(INSTALL) cargo c++ yosys
	cargo run --quiet --release --locked -p bchgen-prove --example mutate -- $(MUTATE)

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-10s %s\n", $$1, $$2 }' Makefile

clean: ## Remove all that was built
	rm -rf target rtl-out/*.vcd rtl-out/*.gtkw rtl-out/*.filter

# A copy of a list of requirements records that they are installed.
$(PYTHON_ENV)/%/requirements.txt: %/requirements.txt
ifeq ($(BCHGEN_INSTALL),no)
	@echo "BCHGEN_INSTALL=no, so the tools of $< must be on the PATH"
else
	@$(INSTALL) python3
	test -x $(PYTHON_ENV)/bin/pip || python3 -m venv $(PYTHON_ENV)
	$(PYTHON_ENV)/bin/pip install --quiet -r $<
	@mkdir -p $(@D) && cp $< $@
endif
