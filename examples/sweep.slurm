#!/bin/sh
# A sweep as a Slurm job array. Each task finds its shard in Slurm's array variables.
#
#   sbatch --wait examples/sweep.slurm && handspread merge skew --out skew
#
# The tasks share the folder skew/, so submit from a file system that every node sees. If some fail or run out of
# time, submit the whole array again: finished cells are not run twice.
#SBATCH --job-name=handspread
#SBATCH --array=0-3
#SBATCH --cpus-per-task=1
#SBATCH --time=10
#SBATCH --output=handspread-%A-%a.log

exec handspread sweep numa-skew --duration 10s \
  --vary placement=local,interleave --vary memory=48MiB,64MiB --seeds 2 \
  --jobs "${SLURM_CPUS_PER_TASK:-1}" --out skew
