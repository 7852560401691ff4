#!/usr/bin/env bash
# Runs a bqsim sweep as a Slurm job array, a shard for each task:
#
#   sbatch --array=1-8 --cpus-per-task=4 slurm-array.sh pack.yaml --seeds 10000 -o out
#
# The arguments are those of `bqsim sweep`, less --shard. All nodes must see the scenario and the
# output folder. Submit it again to resume. BQSIM names the program, if it is not on the PATH.
#SBATCH --job-name=bqsim-sweep
#SBATCH --ntasks=1
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output=bqsim-sweep-%A-%a.log
set -euo pipefail

refuse() {
    echo "slurm-array.sh: $1" >&2
    exit 2
}

[[ ${SLURM_ARRAY_TASK_ID:-} ]] || refuse "submit this as a job array: sbatch --array=1-N $0 ..."
first=${SLURM_ARRAY_TASK_MIN:?} count=${SLURM_ARRAY_TASK_COUNT:?}
((SLURM_ARRAY_TASK_MAX - first + 1 == count)) || refuse "the array must have no gaps, as 1-N has"

# Not every cluster binds a task to its cores, and then bqsim would see the whole node's.
jobs=(--jobs "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}")
for argument; do
    [[ $argument != --jobs && $argument != --jobs=* && $argument != -j* ]] || jobs=()
done

exec "${BQSIM:-bqsim}" sweep --shard "$((SLURM_ARRAY_TASK_ID - first + 1))/$count" "${jobs[@]}" "$@"
