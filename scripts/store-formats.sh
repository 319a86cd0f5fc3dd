#!/bin/bash
# Rewrites the stored checkpoint, parts and certificate that the tests read.
# Use it only while no release has written the format or parent rule that they hold.
# usage: scripts/store-formats.sh ORBICODE
set -eu
orbicode=$1
stored=$(dirname "$0")/../crates/orbicode-cli/tests/runs/stored
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

for part in 0 1; do
    job=(-n 8 -k 3 --part "$part/2" --quiet --force)
    "$orbicode" count "${job[@]}" -o "$stored/part-1-count-$part"
    "$orbicode" classify "${job[@]}" -o "$stored/part-1-list-$part"
    "$orbicode" count "${job[@]}" -d 3 --certify=complete -o "$stored/part-1-certified-$part"
done
"$orbicode" merge "$stored"/part-1-certified-? --certificate "$stored/certificate-1.json" \
    --quiet --force >/dev/null

job=(count -n 15 -k 6 -d 3 --algorithm lift --threads 1 --quiet)
"$orbicode" "${job[@]}" --part 1/2 -o "$stored/part-1-other" --force

# Stops a run as soon as it has counted something. A debug build is slow enough for that.
interrupt() {
    local state=$scratch/$1/state name=$2 milliseconds
    shift 2
    for milliseconds in $(seq 10 10 990); do
        rm -f "$state"
        timeout "$(printf 0.%03d "$milliseconds")" "$orbicode" "${job[@]}" "$@" \
            --checkpoint "$scratch" || true
        if grep -qs '"counts":\[\[.*"depth"' "$state"; then
            cp "$state" "$stored/$name"
            return
        fi
    done
    return 1
}
interrupt whole checkpoint-1
interrupt part-0-of-2 checkpoint-1-part --part 0/2
