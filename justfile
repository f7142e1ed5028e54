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
    cargo fmt --all --check
    cargo clippy --release --locked --all-targets -- --deny warnings
    cargo clippy --release --locked --all-targets --no-default-features -- --deny warnings

# Build the Python package in a throw-away environment and test it, then check all Python with ruff and mypy
test-python:
    #!/usr/bin/env bash
    set -euo pipefail
    cargo build --release --locked  # The tests compare the package with the command.
    tools=$(mktemp -d)
    trap 'rm -rf "$tools"' EXIT
    python3 -m venv "$tools"
    export PATH=$tools/bin:$PATH PYTHONDONTWRITEBYTECODE=1
    pip install --quiet --disable-pip-version-check './python[test,lint]'
    cargo clippy --release --locked --package reweave-python -- --deny warnings
    maturin sdist --manifest-path python/Cargo.toml --out "$tools"
    pytest -p no:cacheprovider python/tests
    ruff format --check --no-cache python benches/peers
    ruff check --no-cache python benches/peers
    mypy --config-file python/pyproject.toml --cache-dir "$tools/mypy" python/package python/examples
    mypy --config-file benches/peers/pyproject.toml --cache-dir "$tools/mypy" benches/peers

# Build the R package, check it with its examples and tests, and lint it. Needs R with the packages in r/DESCRIPTION, and lintr
test-r:
    #!/usr/bin/env bash
    set -euo pipefail
    cargo build --release --locked
    package=$PWD/r
    export PATH=$PWD/target/release:$PATH LC_ALL=C.UTF-8
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT
    cd "$scratch"
    # With no repository, the check asks no server about the dependencies.
    mkdir -p empty/src/contrib && touch empty/src/contrib/PACKAGES
    echo "options(repos = c(CRAN = 'file://$scratch/empty'))" > profile.R
    export R_PROFILE_USER=$scratch/profile.R
    R CMD build "$package"
    R CMD check --no-manual reweave_*.tar.gz || { cat reweave.Rcheck/tests/*.fail; exit 1; }
    grep -x 'Status: OK' reweave.Rcheck/00check.log
    R_LIBS=$scratch/reweave.Rcheck Rscript -e "lints <- lintr::lint_package('$package'); print(lints); quit(status = length(lints) > 0)"

# Measure speed and memory, and rewrite their figures in docs/performance.md. Needs Python 3 for the peers, and R
bench *groups:
    #!/usr/bin/env bash
    set -euo pipefail
    peers=$(mktemp -d)
    trap 'rm -rf "$peers"' EXIT
    python3 -m venv "$peers"
    "$peers/bin/pip" install --quiet --disable-pip-version-check --requirement benches/peers/requirements.txt ./python
    # graph-ensembles needs NumPy 1, and so a Python of its own.
    python3 -m venv "$peers/old"
    "$peers/old/bin/pip" install --quiet --disable-pip-version-check --requirement benches/peers/requirements-numpy-1.txt
    export REWEAVE_BENCH_OLD_PYTHON="$peers/old/bin/python"
    mkdir "$peers/R" && R CMD INSTALL --library="$peers/R" r
    export REWEAVE_BENCH_R=Rscript R_LIBS=$peers/R PATH=$PWD/target/release:$PATH LC_ALL=C.UTF-8
    REWEAVE_BENCH_PYTHON="$peers/bin/python" cargo bench --locked --bench targets -- {{ groups }}
