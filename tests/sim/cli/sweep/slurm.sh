#!/usr/bin/env bash
# Submits the job-array script to a real one-node Slurm, and compares with a sweep run here.
# The daemons get namespaces of their own: only a loopback network, and no life after this script.
# usage: slurm.sh BQSIM
set -euo pipefail
here=$(dirname "$(realpath "$0")")
PATH=$PATH:/usr/sbin:/sbin

if [[ $1 != --inside ]]; then
    as_user=()
    ((EUID == 0)) || as_user=(--map-current-user --keep-caps)
    exec unshare "${as_user[@]}" --net --uts --pid --mount-proc --fork --kill-child \
        "$0" --inside "$(realpath "$1")"
fi
export BQSIM=$2
ip link set lo up
# Slurm resolves names with AI_ADDRCONFIG, for which 127.0.0.1 alone does not count as IPv4.
ip address add 127.0.0.2/8 dev lo
hostname localhost

scratch=$(mktemp -d)
finish() {
    local status=$?
    ((status == 0)) || tail -n 15 "$scratch"/*.log >&2
    rm -rf "$scratch"
}
trap finish EXIT
cd "$scratch"

die() {
    echo "slurm: FAILED: $1" >&2
    exit 1
}

# await WHAT COMMAND...
await() {
    local deadline=$((SECONDS + 120))
    until "${@:2}" >/dev/null 2>&1; do
        ((SECONDS < deadline)) || die "waited in vain for $1"
        sleep 0.1
    done
}

node_is_idle() { [[ $(sinfo --noheader --format=%t) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
has_rows() { (($(cat "$1"/journals/*.jsonl | wc -l) > 10)); }

start_slurm() {
    mkdir state spool
    export SLURM_CONF=$scratch/slurm.conf
    cat >"$SLURM_CONF" <<CONF
ClusterName=bqsim
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$scratch/munge.socket
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/pgid
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4
PartitionName=all Nodes=localhost Default=YES
CONF
    mungekey --create --keyfile=munge.key
    chmod a+x "$scratch"
    munged --foreground --key-file="$scratch/munge.key" --socket="$scratch/munge.socket" \
        --pid-file="$scratch/munged.pid" --seed-file="$scratch/munged.seed" >munged.log 2>&1 &
    await munged munge --no-input --socket="$scratch/munge.socket"
    slurmctld -D >slurmctld.log 2>&1 &
    slurmd -D >slurmd.log 2>&1 &
    await "the node" node_is_idle
}

# submit SBATCH-OPTION... -- SWEEP-ARGUMENT...
submit() {
    local options=()
    while [[ $1 != -- ]]; do
        options+=("$1")
        shift
    done
    sbatch --quiet "${options[@]}" "$here/../../../../sim/cli/sweep/slurm-array.sh" "${@:2}"
}

cat >pack.yaml <<'YAML'
chip: {part: bq27500, preset: golden, tolerance: random}
host: {poll: {every: 5 s, read: [Voltage]}}
steps:
  - discharge: {current: 1 C, until: cell.voltage < 3 V}
  - let: {left: cell.soc}
  - expect: left < 50 %
YAML
sweep=(pack.yaml --vary "ambient=0 °C,25 °C,45 °C" --seeds 500)
"$BQSIM" sweep "${sweep[@]}" -o direct >direct.log
start_slurm

submit --wait --array=1-4 --cpus-per-task=2 -- "${sweep[@]}" -o array || die "an array from 1"
cmp direct/results.csv array/results.csv || die "the shards gave other results"
echo "slurm: four tasks gave the same results.csv as one sweep"

submit --array=0-2 -- "${sweep[@]}" -o cancelled
await "the first rows" has_rows cancelled
scancel --name=bqsim-sweep
await "the jobs to end" queue_is_empty
! cmp -s direct/results.csv cancelled/results.csv || die "the jobs ended before they were cancelled"
submit --wait --array=0-2 -- "${sweep[@]}" -o cancelled || die "an array from 0"
grep -q "runs are done already" bqsim-sweep-*.log || die "nothing was resumed"
cmp direct/results.csv cancelled/results.csv || die "the resumed sweep gave other results"
echo "slurm: a cancelled array resumed, and gave the same again"

status=0
submit --wait --array=1-2 -- pack.yaml --vary ambient=-20C,25C --set "steps.2.expect=left < 9 %" \
    -o failing || status=$?
((status == 1)) || die "a failed run gave the status $status"
echo "slurm: a failed run fails its task"
