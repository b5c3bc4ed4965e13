#!/bin/sh
# A sweep in four shards under GNU parallel, each into its own folder, and then joined.
# With --sshlogin, parallel runs the same line on other machines; docs/sweeps.md has more.
set -e

parallel handspread sweep numa-skew --duration 10s \
  --vary placement=local,interleave --vary memory=48MiB,64MiB --seeds 2 \
  --jobs 1 --shard {}/4 --out skew-{} ::: 0 1 2 3 >/dev/null

handspread merge skew-0 skew-1 skew-2 skew-3 --out skew
