# For `explore`. Many processes on slow disks, and high thresholds, bring the swapper's long averages to it in ten
# seconds. The load then ends, so that it also swaps in.
description: Two pools and an overload, for a search of 4BSD's pagedaemon and swapper
system: bsd
duration: 16s
machine:
  frames: 32
  pageSize: 8KiB
  cpus: 2
  pools: 2
  swap: { latency: 200ms }
  files: { latency: 1500ms }
tunables: { lotsfree: 15, desfree: 14, minfree: 13, maxslp: 1 }
processes:
  - name: worker
    count: 14
    stop: 14s
    regions:
      - { kind: anon, size: 16KiB, writes: 0.7 }
      - { kind: file, file: table, size: 64KiB, writes: 0.4, weight: 2 }
    referencesPerSecond: 2
