# Each target first installs the tools that it needs. PROFILE=quick picks another Cargo profile.

# A shell that was open while rustup ran does not have cargo on its PATH yet.
export PATH := $(PATH):$(or $(CARGO_HOME),$(HOME)/.cargo)/bin

# GMP and MPFR are compiled from source, and their configure scripts call m4 and cmp.
BUILD_TOOLS := cargo cc m4 cmp

# The benchmark's Python packages and their checkers live in an environment of their own.
PEERS := target/peers/bin

.PHONY: run test lint bench kernel-size

run:
	@sh scripts/install-missing.sh $(BUILD_TOOLS)
	cargo run --locked --profile $(or $(PROFILE),release) -- run specs/papers/fifth-order-pid.pid

test:
	@sh scripts/install-missing.sh $(BUILD_TOOLS) chromium
	cargo test --locked --profile $(or $(PROFILE),test)

lint: $(PEERS)/installed
	@sh scripts/install-missing.sh $(BUILD_TOOLS) rustfmt clippy
	cargo fmt --check
	cargo clippy --locked --profile $(or $(PROFILE),dev) --all-targets -- -D warnings
	$(PEERS)/ruff check benches
	$(PEERS)/mypy --config-file benches/peers/pyproject.toml --cache-dir target/mypy benches/peers

$(PEERS)/installed: benches/peers/requirements.txt
	@sh scripts/install-missing.sh python3 venv
	python3 -m venv target/peers
	$(PEERS)/pip install --quiet -r $<
	@touch $@

bench: $(PEERS)/installed
	@sh scripts/install-missing.sh $(BUILD_TOOLS)
	cargo build --locked --release
	OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 $(PEERS)/python benches/peers/compare.py target/release/pidcert
	$(PEERS)/python benches/peers/tuning.py target/release/pidcert
	cargo bench --locked --bench objectives

kernel-size:
	@sh scripts/count-lines.sh src/trusted/*/ src/trusted
