#!/bin/sh
# Runs the tests of host files again as an ordinary user, to whom permissions apply. Anyone but root
# has just done that.
set -eu
[ "$(id -u)" -eq 0 ] || exit 0
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The checkout may be closed to other users, so they get copies of the programs.
"$checkout/tools/scripts/cargo" test --workspace --locked --no-run 2>"$work/built"
cp "${CARGO_TARGET_DIR:-$checkout/target}/debug/ferrodos" "$work"
chmod -R a+rX "$work"

# as_nobody TEST [FILTER...]
as_nobody() {
    cp "$(sed -n "s|.*(\(.*/deps/$1-[0-9a-f]*\))\$|\1|p" "$work/built")" "$work/tests"
    chmod a+rx "$work/tests"
    shift
    (cd "$work" && HOME=$work FERRODOS_UNDER_TEST=$work/ferrodos \
        setpriv --reuid=65534 --regid=65534 --clear-groups ./tests --quiet "$@")
}

cd "$checkout"
as_nobody folder
as_nobody image
as_nobody run drives:: harm:: sharing::
