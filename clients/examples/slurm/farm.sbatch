#!/bin/sh
# Runs one `ocba work` in each task of a job array. Options given to sbatch override those below.
#
#   export OCBA_URL=https://HOST:8765 OCBA_TOKEN=...
#   sbatch --array=1-50 farm.sbatch STUDY ./sim --nurses {nurses} --seed {seed}
#
#SBATCH --job-name=ocba
#SBATCH --array=1-4
#SBATCH --cpus-per-task=1
#SBATCH --time=04:00:00
#SBATCH --output=ocba-%A_%a.log
#SBATCH --open-mode=append
#SBATCH --requeue
set -eu

if [ $# -lt 2 ]; then
    echo "usage: sbatch farm.sbatch STUDY COMMAND [ARG...]" >&2
    exit 2
fi
study=$1
shift

# With exec, Slurm's SIGTERM (time limit, preemption, scancel) reaches the worker, which gives its
# leases back. A task that starts after the study has finished exits 0 at once.
exec ocba work "$study" --jobs "${SLURM_CPUS_PER_TASK:-1}" \
    --worker "slurm-${SLURM_ARRAY_JOB_ID:-0}_${SLURM_ARRAY_TASK_ID:-0}" -- "$@"
