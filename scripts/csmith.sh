#!/usr/bin/env bash
# Runs random programs from Csmith under symrs, at -O0 and -O2, and compares each checksum with a native run's.
#
#   scripts/csmith.sh [COUNT [FIRST_SEED]]
#
# SYMRS names the binary (symrs), CLANG the compiler (clang-19), and LIMIT the seconds for one run (60).
# A seed whose program needs more than a second of processor time natively is skipped.
# Exits with 1 if any run does not agree.
set -euo pipefail

count=${1:-500} first=${2:-1} clang=${CLANG:-clang-19}
if ! [[ $count =~ ^[1-9][0-9]*$ && $first =~ ^(0|[1-9][0-9]*)$ ]]; then
  echo "usage: $0 [COUNT [FIRST_SEED]]" >&2
  exit 2
fi
for tool in csmith "$clang" "${SYMRS:=symrs}"; do
  command -v "$tool" >/dev/null || { echo "$0: cannot find $tool; install it or put it on the PATH" >&2 && exit 2; }
done
symrs=$(realpath "$(command -v "$SYMRS")")
headers=$(dirname "$(command -v csmith)")/../include/csmith

# csmith leaves a file in the working folder.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

agreed=0 failed=0 skipped=0
for ((seed = first; seed < first + count; seed++)); do
  csmith --seed "$seed" >program.c
  "$clang" -w -I "$headers" program.c -o native
  if ! expected=$( (ulimit -t 1 && ./native; exit) 2>/dev/null); then
    skipped=$((skipped + 1))
    continue
  fi
  for level in 0 2; do
    SYMRS_CLANG=$clang "$symrs" run program.c -I "$headers" -O "$level" -j 1 --quiet --print \
      --timeout "${LIMIT:-60}" >output 2>&1 && code=0 || code=$?
    if ((code == 0)) && grep -qxF "$expected" output; then
      agreed=$((agreed + 1))
    else
      failed=$((failed + 1))
      echo "seed $seed at -O$level: expected '$expected', got exit code $code: $(head -n 2 output | tr '\n' ' ')"
    fi
  done
done
echo "$count seeds, $skipped skipped; $agreed runs agree, $failed do not"
((failed == 0 && agreed > 0))
