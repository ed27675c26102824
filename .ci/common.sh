#!/usr/bin/env bash
# What the steps of CI share. It is read from the root of the checkout.

export OCAML5="${OCAML5:-${XDG_CACHE_HOME:-$HOME/.cache}/small21-ci/ocaml5}"
export TARGET_FOLDER="${CARGO_TARGET_DIR:-$PWD/target}"
export SMALL21="$TARGET_FOLDER/debug/small21"
export PATH="$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"

SCRATCH=$(mktemp -d)
trap 'rm -rf "$SCRATCH"' EXIT
export SMALL21_CACHE="$SCRATCH/cache"

fail() {
  echo "error: $*" >&2
  exit 1
}

as_root() {
  if ((EUID == 0)); then "$@"; else sudo --preserve-env "$@"; fi
}

build_small21() {
  cargo build --quiet --bin small21
}

# plant_fault FILE: writes a copy of the reference with one fault.
plant_fault() {
  cargo run --quiet --example patched -- .ci/planted.patch >"$1"
}

# expect_status STATUS COMMAND...
expect_status() {
  local status=0
  "${@:2}" || status=$?
  ((status == $1)) || fail "exit status $status, not $1, from: ${*:2}"
}

# expect_text TEXT FILE
expect_text() {
  grep -qF -- "$1" "$2" || { tail -n 60 "$2"; fail "'$1' is not in $2"; }
}

# expect_report RESULTS_FOLDER JQ_CONDITION
expect_report() {
  jq --exit-status ".targets[0] | $2" "$1/summary.json" >/dev/null || fail "not true of $1: $2"
}

# replay_all FOLDER [OPTION...]: a skipped case is a failure here.
replay_all() {
  local count output
  count=$(find "$1" -name '*.s21' | wc -l)
  output=$("$SMALL21" replay "$@") || fail "replay $* failed: $output"
  [[ $output == *"$count passed, 0 failed" ]] || fail "replay $* did not pass all $count cases: $output"
  echo "replay $*: all $count cases agree"
}

# check_main_jobs BINARY EXAMPLES_FOLDER
check_main_jobs() {
  local out
  out=$(mktemp -d -p "$SCRATCH")
  "$1" fuzz --count 10000 --out "$out/fuzz"
  expect_report "$out/fuzz" '.target == "reference" and .verdict == "pass"'
  "$1" validate "$2/correct.ml" --out "$out/correct"
  expect_status 1 "$1" validate "$2/faulty.ml" --out "$out/faulty"
}
