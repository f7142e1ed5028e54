# List the recipes
default:
    @just --list --unsorted

# Rebuild every table and figure, and the report
reproduce *arguments:
    cargo reproduce {{ arguments }}

# Recompute everything in a scratch folder, and compare it with the committed results
verify *arguments:
    cargo verify {{ arguments }}

# Run the tests
test *arguments:
    cargo test --release {{ arguments }}

# Check formatting and lints
lint:
    cargo fmt --check
    cargo clippy --release --locked --all-targets -- --deny warnings
    cargo clippy --release --locked --all-targets --no-default-features -- --deny warnings

# Measure speed and memory, and rewrite the figures in docs/performance.md. Needs Python 3, for the peers
bench *groups:
    #!/usr/bin/env bash
    set -euo pipefail
    peers=$(mktemp -d)
    trap 'rm -rf "$peers"' EXIT
    python3 -m venv "$peers"
    "$peers/bin/pip" install --quiet --disable-pip-version-check --requirement benches/peers/requirements.txt
    REWEAVE_BENCH_PYTHON="$peers/bin/python" cargo bench --locked --bench targets -- {{ groups }}
