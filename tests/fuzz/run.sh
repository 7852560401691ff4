#!/usr/bin/env bash
# usage: run.sh BUILD-DIR NAME SECONDS [LIBFUZZER-FLAG]...
# Runs one fuzzer. Its corpus grows in BUILD-DIR/corpus/NAME, so a later run goes on from there.
set -euo pipefail
cd "$(dirname "$0")/../.."
build=$1 name=$2 seconds=$3
corpus=$build/corpus/$name
findings=$build/findings
mkdir -p "$corpus" "$findings"

# Beside its cases, a target may have files as seeds, and sources whose strings are its dictionary.
seeds=() sources=() longest=4096
case $name in
dataflash) sources=(sim/dataflash/{flashstream,gg_file}.c) ;;
esac

((${#seeds[@]} == 0)) || cp "${seeds[@]}" "$corpus"
dictionary=$build/corpus/$name.dict
{
    printf '%s\n' '"\xff\xfe"'
    ((${#sources[@]} == 0)) || grep -hv '^#include' "${sources[@]}" | grep -oE '"[^"]*"' |
        grep -E '^"[^%\\]{1,32}"$' | sort -u
    [[ ! -f tests/fuzz/$name.dict ]] || cat "tests/fuzz/$name.dict"
} >"$dictionary"

UBSAN_OPTIONS=print_stacktrace=1 exec "$build/tests/fuzz/fuzz_$name" -max_total_time="$seconds" \
    -timeout=20 -rss_limit_mb=2048 -malloc_limit_mb=512 -max_len="$longest" -dict="$dictionary" \
    -artifact_prefix="$findings/$name-" -print_final_stats=1 -print_funcs=0 "${@:4}" \
    "$corpus" "tests/fuzz/cases/$name"
