#!/usr/bin/env bash
# Checks, outside the checkout, that the command installs and runs and that a new project can use
# the library: from the package, and from the last commit as a git URL.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# Only for speed: the dependencies are built once.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}

cargo package --quiet --allow-dirty --no-verify --manifest-path "$root/Cargo.toml" 2>&1 | { grep -v '^warning: ignoring test' || true; }
version=$(cargo pkgid --manifest-path "$root/Cargo.toml" | sed 's/.*[#@]//')
tar -xzf "$CARGO_TARGET_DIR/package/classnom-$version.crate" -C "$work"
git init --quiet --bare --initial-branch main "$work/classnom.git"
git -C "$work/classnom.git" fetch --quiet --update-shallow "$root" HEAD:main
cp "$root/tests/fixtures/classes/sample/Point.class" "$work"
cd "$work"

try() {
    local name=$1
    shift
    cargo install --quiet --debug --locked --features cli --root "$work/$name" "$@" classnom
    "$name/bin/classnom" show Point.class | grep -F 'record sample.Point(int x, int y)'

    cargo new --quiet --vcs none "$name-user"
    cp "$root/examples/records.rs" "$name-user/src/main.rs"
    (cd "$name-user" && cargo add --quiet --features classpath "$@" classnom && cargo run --quiet -- ../Point.class | grep -Fx '    int y')
}

try package --path "$work/classnom-$version"
try git --git "file://$work/classnom.git"
echo "The package and the git URL both work."
