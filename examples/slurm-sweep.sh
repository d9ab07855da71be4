#!/bin/bash
# Runs a sweep as a Slurm job array, one shard to a task, and merges the shards once all have succeeded.
#
#   examples/slurm-sweep.sh 8 waste.csv dm1 --rho 0.5:0.0001:1.5 --m 10:10:200
#
# The arguments are the number of shards, the output file, and those of 'markov sweep'. A sweep with fewer points gets a shard for each.
# The number must be below the cluster's MaxArraySize. The nodes must share the current folder, and they and this machine must have
# markov on their PATH. Choose the partition and the limits with sbatch's own variables, such as SBATCH_PARTITION and SBATCH_TIMELIMIT.
# After a task fails or runs out of time, run the same command again: each shard resumes where it stopped.
set -euo pipefail

if [ $# -lt 3 ] || ! [[ $1 =~ ^[1-9][0-9]{0,8}$ ]]; then
    echo "usage: $0 SHARDS OUTPUT MODEL [OPTION...], where SHARDS is a whole number from 1" >&2
    exit 2
fi
shards=$1 output=$2
shift 2

# Asked for more shards than any sweep has points, markov checks the arguments, solves nothing, and says how many points there are.
answer=$(markov sweep "$@" --shard 1/2147483647 2>&1 >/dev/null </dev/null) || true
if ! [[ $answer =~ of\ the\ ([0-9,]+)\ point ]]; then
    echo "${answer:-$0: markov did not say how many points the sweep has.}" >&2
    exit 2
fi
points=${BASH_REMATCH[1]//,/}
if [ "$shards" -gt "$points" ]; then
    echo "The sweep has $points points, so it gets $points shards, not $shards." >&2
    shards=$points
fi

parts=$output.shards
mkdir -p "$parts"

array=$(sbatch --parsable --job-name=markov-sweep --array="1-$shards" --cpus-per-task="${CPUS_PER_SHARD:-1}" --output="$parts/%a.log" /dev/stdin "$shards" "$parts" "$@" <<'TASK'
#!/bin/bash
shards=$1 parts=$2
shift 2
exec markov sweep "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --threads "$SLURM_CPUS_PER_TASK" --output "$parts/$SLURM_ARRAY_TASK_ID.csv" --resume
TASK
)

# With several clusters, --parsable gives ID;CLUSTER.
array=${array%%;*}
merge=$(sbatch --parsable --job-name=markov-merge --dependency="afterok:$array" --kill-on-invalid-dep=yes --output="$parts/merge.log" /dev/stdin "$shards" "$parts" "$output" <<'TASK'
#!/bin/bash
files=()
for ((shard = 1; shard <= $1; shard++)); do
    files+=("$2/$shard.csv")
done
exec markov merge "${files[@]}" --output "$3"
TASK
)
echo "Job array $array runs the shards, and job ${merge%%;*} then writes $output."
