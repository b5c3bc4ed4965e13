# Eight processes start at once and fault in their heaps as fast as they can. Each fault holds a pool's lock for 1 µs
# of its 3 µs, so one lock can serve only three CPUs. Compare with --pools 2, 4 and 8.
description: Eight CPUs fault against one pool's lock; more pools let them run side by side
machine:
  memory: 1GiB
  pageSize: 4KiB
  cpus: 8
  pools: 1
  costs: { fault: 2us, poolLock: 1us }
processes:
  - name: worker
    count: 8
    references: 24576
    regions:
      - { kind: anon, size: 96MiB, pattern: sequential, writes: 1 }
