#!/bin/sh
# Installs the last commit with `cargo install --git`, packs that binary as `make dist` does, and
# tries both outside the checkout.
set -eu
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

works() (
    mkdir "$work/$1" && cd "$work/$1"
    printf 'org 100h\nmov ah,9\nmov dx,text\nint 21h\nmov ax,4C07h\nint 21h\ntext: db "Hello$"\n' >hello.asm
    nasm hello.asm -o hello.com
    printed=$("$2" run --timeout 120 hello.com || echo " $?")
    [ "$printed" = "Hello 7" ] || { echo "$1: hello.com gave '$printed'"; exit 1; }
    "$2" image new disk.img --size 1440K --system >/dev/null
    echo VER | "$2" boot --timeout 120 --plain disk.img | grep -q '7\.10'
)

# Cargo takes what it once built from a git source for current, so a target folder serves one commit.
built="$checkout/target/install/$(git -C "$checkout" rev-parse HEAD)"
test -d "$built" || rm -rf "$checkout/target/install"

# --debug halves the time and leaves the code for the PC as it is.
"$checkout/tools/scripts/cargo" install --quiet --locked --debug --git "file://$checkout" ferrodos --root installed \
    --target-dir "$built"
works cargo "$work/installed/bin/ferrodos"

tar -xzf "$("$checkout/tools/scripts/dist" installed/bin/ferrodos .)"
unpacked=$(echo "$work"/ferrodos-*/)
works archive "${unpacked}ferrodos"
test -s "${unpacked}man/ferrodos-run.1"
test -s "${unpacked}completions/ferrodos.bash"

echo "install: 2 passed, 0 failed"
