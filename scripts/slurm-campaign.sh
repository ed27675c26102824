#!/usr/bin/env bash
# Spreads a campaign over a Slurm job array, and merges the shards in one more job.
set -euo pipefail

usage() {
  cat <<'END'
Usage: slurm-campaign.sh [OPTION...] fuzz|validate [ARGUMENT...]

  --shards N       how many jobs share the cases (default 8)
  --cpus N         cores for each of them (default 1)
  --out DIR        where the merged results go (default small21-out)
  --sbatch OPTION  passed to sbatch, as in --sbatch --partition=short; may be repeated.
                   The merging job keeps its own dependency, name and log, and is no array.
  --wait           wait, print the merged report, and exit with its status

The arguments are those of `small21 fuzz` or `small21 validate`, without --shard, --jobs and --out.
SMALL21 names the binary, if it is not on the PATH.

Example:
  slurm-campaign.sh --shards 50 --wait fuzz --against rossi.ml --count 100000000
END
}

refuse() {
  echo "error: $*" >&2
  exit 2
}

# Statuses up to 3 are verdicts, if results come with them. Anything else is a failed job.
run_shard() {
  local small21=$1 work=$2 shards=$3 status=0
  local folder=$work/shard-$SLURM_ARRAY_TASK_ID
  "$small21" "$4" --shard "$SLURM_ARRAY_TASK_ID/$shards" --jobs "${SLURM_CPUS_PER_TASK:-1}" --out "$folder" "${@:5}" ||
    status=$?
  ((status <= 3)) && is_fresh "$folder" || exit "$((status ? status : 2))"
}

# Shards of an earlier submission stay, so that they can resume, but must not pass for this one's.
is_fresh() {
  [[ $1/summary.json -nt $1/../submitted ]]
}

# `small21 merge` names the shards that are missing.
run_merge() {
  local small21=$1 work=$2 shards=$3 out=$4 status=0 index folders=()
  for ((index = 0; index < shards; index++)); do
    if is_fresh "$work/shard-$index"; then folders+=("$work/shard-$index"); fi
  done
  if ((${#folders[@]} == 0)); then
    cat "$work/shard-0.log" || true
    refuse "no shard left any results: see the logs in $work"
  fi
  "$small21" merge "${folders[@]}" --out "$out" || status=$?
  echo "$status" >"$work/status"
  ((status <= 3))
}

# Reads sbatch's options and prints those that suit one job, each ended by a zero byte.
# sbatch also takes --arr for --array, and a value as the next word.
without_array() {
  while (($#)); do
    case $1 in
      -a | --ar | --arr | --arra | --array) shift $(($# > 1)) ;;
      -a?* | --ar=* | --arr=* | --arra=* | --array=*) ;;
      *) printf '%s\0' "$1" ;;
    esac
    shift
  done
}

# sbatch itself would say only "Invalid job array specification".
check_array_size() {
  local most
  most=$(scontrol show config 2>/dev/null | awk '$1 == "MaxArraySize" { print $3 }') || true
  [[ ! $most =~ ^[0-9]+$ ]] || (($1 <= most)) ||
    refuse "this cluster's MaxArraySize allows $most shards, not $1: use fewer, with more --cpus for each"
}

# A shard's folder keeps the targets of earlier runs, which must not count in another campaign.
set_aside_other_campaign() {
  local work=$1 command earlier
  command=$(printf '%q ' "${@:2}")
  if [[ -f $work/command && $(<"$work/command") != "$command" ]] && compgen -G "$(printf %q "$work")/shard-*" >/dev/null; then
    earlier=$(mktemp -d "$work/earlier-XXXXXX")
    mv "$work"/shard-* "$work/command" "$earlier"
  fi
  echo "$command" >"$work/command"
}

submit() {
  local shards=8 cpus=1 out=small21-out wait=() options=()
  while [[ ${1-} == -* ]]; do
    case $1 in
      -h | --help) usage && exit ;;
      --wait) wait=(--wait) && shift && continue ;;
      --shards) shards=${2-} ;;
      --cpus) cpus=${2-} ;;
      --out) out=${2-} ;;
      --sbatch) options+=("${2-}") ;;
      *) refuse "unknown option $1: see --help" ;;
    esac
    [[ -n ${2-} ]] || refuse "$1 needs a value"
    shift 2
  done
  [[ ${1-} == fuzz || ${1-} == validate ]] || refuse "name a command, fuzz or validate: see --help"
  [[ $shards =~ ^[1-9][0-9]*$ && $cpus =~ ^[1-9][0-9]*$ ]] || refuse "--shards and --cpus are numbers from 1"
  local argument small21 work array merge
  for argument; do
    case ${argument%%=*} in
      --shard | --jobs | --out) refuse "$argument is set by this script: give --shards, --cpus or --out before $1" ;;
    esac
  done
  small21=$(command -v "${SMALL21:-small21}") || refuse "small21 was not found: put it on the PATH, or set SMALL21"
  command -v sbatch >/dev/null || refuse "sbatch was not found: run this where Slurm jobs are submitted"
  check_array_size "$shards"

  work=$out/slurm
  mkdir -p "$work"
  set_aside_other_campaign "$work" "$shards" "$@"
  rm -f "$work/status" "$work/merge.log"
  touch "$work/submitted"
  # In a log's name, Slurm reads % as the start of a pattern.
  local logs=${work//%/%%} script=${BASH_SOURCE[0]}
  array=$(sbatch --parsable --job-name small21 --array "0-$((shards - 1))" --cpus-per-task "$cpus" \
    --output "$logs/shard-%a.log" "${options[@]}" --chdir "$PWD" \
    "$script" --as-shard "$small21" "$work" "$shards" "$@") ||
    refuse "the shards were not submitted"
  echo "job ${array%;*} runs $shards shards; the merged report will be in $work/merge.log" >&2
  mapfile -d '' options < <(without_array "${options[@]}")
  # Of two settings sbatch takes the later, so what the merge needs comes last.
  merge=(env -u SBATCH_ARRAY_INX sbatch "${options[@]}" --quiet --job-name small21-merge --chdir "$PWD"
    --dependency "afterany:${array%;*}" --output "$logs/merge.log" --error "$logs/merge.log"
    "${wait[@]}" "$script" --as-merge "$small21" "$work" "$shards" "$out")
  if ((${#wait[@]} == 0)); then
    "${merge[@]}" >/dev/null || refuse "the merge was not submitted"
    return
  fi
  "${merge[@]}" >/dev/null || true
  cat "$work/merge.log" || true
  [[ -s $work/status ]] || refuse "the shards were not merged"
  exit "$(<"$work/status")"
}

case ${1-} in
  --as-shard) run_shard "${@:2}" ;;
  --as-merge) run_merge "${@:2}" ;;
  *) submit "$@" ;;
esac
