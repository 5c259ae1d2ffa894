#!/bin/bash
#SBATCH --job-name=irfsim
#SBATCH --array=1-50
#SBATCH --cpus-per-task=8
#SBATCH --mem-per-cpu=1G
#SBATCH --time=02:00:00
#
# Usage: sbatch examples/slurm_array.sh CONFIG [further flags of `irfsim run`]
#
# Each task of the array runs one shard, on the cores that SLURM gives it. To finish a job that
# ran out of time, submit it again. Keep the array whole, from 1: its size is the shard count.
set -euo pipefail
exec irfsim run "$@" --shard "${SLURM_ARRAY_TASK_ID}/${SLURM_ARRAY_TASK_COUNT}"
