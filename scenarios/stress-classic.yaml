# For `explore`: as much as can happen in a few hundred steps. Two CPUs share a file and a program across two pools,
# and their burst of work comes just as the balancers wake.
description: Two pools, shared files and a heap, all short of memory, for a search of the classic stealer
system: classic
duration: 130ms
machine:
  frames: 32
  pageSize: 4KiB
  cpus: 2
  pools: 2
  migrate: true
  balance: true
  swap: { latency: 1ms }
  files: { latency: 200us }
tunables: { lotsfree: 7, minfree: 5 }
processes:
  - name: worker
    count: 2
    start: 94ms
    placement: interleave
    references: 28
    regions:
      - { kind: anon, size: 48KiB, writes: 0.7, weight: 2 }
      - { kind: file, file: table, size: 64KiB, writes: 0.4, weight: 2 }
      - { kind: text, file: program, size: 16KiB, writes: 0.1 }
