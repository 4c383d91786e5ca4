#!/bin/bash
# Spread a checkpointed sweep over a Slurm job array.
#
#     sbatch sweep.sbatch study.star [ARG...]
#     starline study.star [ARG...]              # afterwards, to gather the table
#
# The checkpoint's directory must be on a file system that all nodes share.
# Options such as sbatch --array=1-64 --cpus-per-task=8 override those below.
# Set STARLINE if the program is not on the PATH.
#SBATCH --job-name=starline
#SBATCH --array=1-8
#SBATCH --cpus-per-task=1
#SBATCH --output=starline-%A-%a.log

# A node without CPU binding would otherwise show the task all of its cores.
export GOMAXPROCS="${SLURM_CPUS_PER_TASK:-1}"
exec "${STARLINE:-starline}" --shard slurm "$@"
