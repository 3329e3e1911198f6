# Each target first installs the tools that it needs. PROFILE=quick picks another Cargo profile.

# A shell that was open while rustup ran does not have cargo on its PATH yet.
export PATH := $(PATH):$(or $(CARGO_HOME),$(HOME)/.cargo)/bin

# GMP and MPFR are compiled from source, and their configure scripts call m4 and cmp.
BUILD_TOOLS := cargo cc m4 cmp

.PHONY: run test lint kernel-size

run:
	@sh scripts/install-missing.sh $(BUILD_TOOLS)
	cargo run --locked --profile $(or $(PROFILE),release) -- run specs/papers/fifth-order-pid.pid

test:
	@sh scripts/install-missing.sh $(BUILD_TOOLS)
	cargo test --locked --profile $(or $(PROFILE),test)

lint:
	@sh scripts/install-missing.sh $(BUILD_TOOLS) rustfmt clippy
	cargo fmt --check
	cargo clippy --locked --profile $(or $(PROFILE),dev) --all-targets -- -D warnings

kernel-size:
	@sh scripts/count-lines.sh src/kernel src/model src/language src/certificate src/report
