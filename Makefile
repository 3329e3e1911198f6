# Each target first installs the tools that it needs. PROFILE=quick picks another Cargo profile.

# A shell that was open while rustup ran does not have cargo on its PATH yet.
export PATH := $(PATH):$(or $(CARGO_HOME),$(HOME)/.cargo)/bin

# GMP and MPFR are compiled from source, and their configure scripts call m4 and cmp.
BUILD_TOOLS := cargo cc m4 cmp

# The Python packages of the tests, the checks and the benchmarks live in an environment of their own.
TOOLS := target/python/bin

BUILT := $(or $(CARGO_TARGET_DIR),target)/$(or $(filter-out dev test,$(PROFILE)),debug)
LIBRARY := $(if $(filter Darwin,$(shell uname)),dylib,so)

.PHONY: run test lint wheel bench kernel-size

run:
	@sh scripts/install-missing.sh $(BUILD_TOOLS)
	cargo run --locked --profile $(or $(PROFILE),release) -- run specs/papers/fifth-order-pid.pid

# One build serves the Rust tests, the Python module and the second checker.
test: $(TOOLS)/installed
	@sh scripts/install-missing.sh $(BUILD_TOOLS) chromium
	cargo build --locked --profile $(or $(PROFILE),test) --workspace --lib --tests
	cargo test --locked --profile $(or $(PROFILE),test) --workspace
	rm -f python/pidcert/_native.abi3.so
	cp $(BUILT)/lib_native.$(LIBRARY) python/pidcert/_native.abi3.so
	$(TOOLS)/pytest -q python/tests
	PIDCERT=$(abspath $(BUILT))/pidcert $(TOOLS)/pytest -q recheck

lint: $(TOOLS)/installed
	@sh scripts/install-missing.sh $(BUILD_TOOLS) rustfmt clippy
	cargo fmt --all --check
	cargo clippy --locked --profile $(or $(PROFILE),dev) --workspace --all-targets -- -D warnings
	$(TOOLS)/ruff check benches python recheck
	$(TOOLS)/mypy --cache-dir target/mypy python/pidcert
	$(TOOLS)/mypy --config-file recheck/pyproject.toml --cache-dir target/mypy recheck/pidcert_recheck
	MYPYPATH=python $(TOOLS)/mypy --config-file benches/peers/pyproject.toml --cache-dir target/mypy benches/peers

$(TOOLS)/installed: requirements-dev.txt recheck/pyproject.toml
	@sh scripts/install-missing.sh python3 venv
	python3 -m venv target/python
	$(TOOLS)/pip install --quiet -r requirements-dev.txt
	@touch $@

wheel: $(TOOLS)/installed
	@sh scripts/install-missing.sh $(BUILD_TOOLS)
	$(TOOLS)/maturin build --profile $(or $(PROFILE),release) --out target/wheels

bench: wheel
	cargo build --locked --release
	$(TOOLS)/pip install --quiet tdscontrol==0.0.2
	$(TOOLS)/pip install --quiet --force-reinstall --no-index --find-links target/wheels pidcert
	OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 $(TOOLS)/python benches/peers/compare.py target/release/pidcert
	for job in tuning responses fits notebook; do $(TOOLS)/python benches/peers/$$job.py target/release/pidcert || exit; done
	cargo bench --locked --bench objectives

kernel-size:
	@sh scripts/count-lines.sh src/trusted/*/ src/trusted
