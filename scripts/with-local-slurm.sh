#!/usr/bin/env bash
# Runs a command, as root, beside a real one-node Slurm that lasts as long as the command does:
#
#   sudo scripts/with-local-slurm.sh sinfo
#
# It needs Debian's slurmctld, slurmd, slurm-client, munge and iproute2. The daemons live in a scratch
# folder and a network namespace that has only loopback, so they cannot meet a Slurm that is already there.
set -euo pipefail
export PATH=$PATH:/usr/sbin:/sbin

refuse() {
  echo "error: $*" >&2
  exit 2
}

if [[ ${1-} != --in-namespace ]]; then
  (($#)) || refuse "usage: $0 COMMAND [ARGUMENT...]"
  ((EUID == 0)) || refuse "slurmd needs root"
  for tool in slurmctld slurmd sbatch munged mungekey ip unshare; do
    command -v "$tool" >/dev/null || refuse "$tool is not installed"
  done
  exec unshare --net bash "${BASH_SOURCE[0]}" --in-namespace "$@"
fi
shift

folder=$(mktemp -d /tmp/small21-slurm.XXXXXX)
daemons=()
export SLURM_CONF=$folder/slurm.conf

is_idle() {
  [[ $(sinfo --noheader --format %T) == idle ]]
}

has_no_jobs() {
  [[ -z $(squeue --noheader) ]]
}

# wait_until COMMAND...
wait_until() {
  local deadline=$((SECONDS + 60))
  until "$@" 2>/dev/null; do
    ((SECONDS < deadline)) || return 1
    sleep 0.2
  done
}

start() {
  "$@" >"$folder/$1.log" 2>&1 &
  daemons=("$!" "${daemons[@]}")
}

stop() {
  local daemon
  if [[ -e $folder/ready ]]; then
    scancel --partition local || true
    wait_until has_no_jobs || true
  fi
  for daemon in "${daemons[@]}"; do
    kill "$daemon" 2>/dev/null || true
    wait "$daemon" || true
  done
  rm -rf "$folder"
}
trap stop EXIT

ip link set lo up
# The resolver that Slurm uses gives no address at all on a machine whose only one is 127.0.0.1.
ip address add 127.0.0.2/8 dev lo

chmod 755 "$folder"
mkdir "$folder/state" "$folder/spool"
cat >"$SLURM_CONF" <<END
ClusterName=small21
SlurmctldHost=$(hostname --short)(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=node NodeAddr=127.0.0.1 CPUs=$(nproc)
PartitionName=local Nodes=node Default=YES State=UP
END

mungekey --create --keyfile "$folder/munge.key"
start munged --foreground --key-file "$folder/munge.key" --socket "$folder/munge.socket" \
  --pid-file "$folder/munged.pid" --seed-file "$folder/munge.seed"
if wait_until test -S "$folder/munge.socket"; then
  start slurmctld -D
  start slurmd -D -N node
  wait_until is_idle && touch "$folder/ready"
fi
if [[ ! -e $folder/ready ]]; then
  tail -n 20 "$folder"/*.log >&2
  refuse "Slurm did not start"
fi

"$@"
