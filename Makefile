ASYNAG := cargo run --quiet --release --locked --package asynag --
BUILD := cargo build --release --locked --package asynag
TEST := cargo test --release --locked --workspace --exclude asynag-python

.PHONY: figures check test verify leaderboard bench mpi package

# Reproduces the paper, and every other experiment that takes seconds.
figures:
	$(BUILD)
	$(ASYNAG) run $(sort $(wildcard experiments/*.yaml experiments/gallery/*.yaml))

# In the release profile, so that polars is built once. The wheel has tests of its own, which need Python.
test:
	$(TEST)

# Before each commit. Of the command's tests, it runs those of pinned numbers, bad input and the manual.
check:
	cargo fmt --all --check
	cargo clippy --locked --all-targets -- -D warnings
	$(TEST) --lib --test suite
	$(TEST) --test cli -- numbers:: bad_input:: documents::

verify:
	$(BUILD)
	$(ASYNAG) verify --strict results --figures figures

leaderboard:
	$(BUILD)
	$(ASYNAG) run experiments/slow/leaderboard.yaml experiments/slow/newton-hard.yaml

bench:
	cargo bench --locked --package asynag --bench simulator --bench ratios --bench formulas

mpi:
	$(BUILD) --features mpi
	scripts/mpirun-local -n 20 $(or $(CARGO_TARGET_DIR),target)/release/asynag mpi experiments/slow/mpi.yaml --compare

package:
	scripts/package
