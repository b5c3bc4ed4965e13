# Two tenants spread their pages over both pools. The hog wants more than the machine has, so both daemons run, and
# they take the quiet service's pages too. Compare with --placement bind, which keeps each to its own CPU's pool.
description: A hog pushes its neighbour's pages out; bind holds it off
duration: 60s
machine:
  memory: 16MiB
  pageSize: 8KiB
  cpus: 2
  pools: 2
  swap: { latency: 1ms }
processes:
  - name: service
    cpus: [0]
    placement: interleave
    referencesPerSecond: 200
    regions:
      - { kind: anon, size: 4MiB, pattern: uniform, writes: 0.1 }
  - name: hog
    cpus: [1]
    placement: interleave
    start: 10s
    referencesPerSecond: 1000
    regions:
      - { kind: anon, size: 24MiB, pattern: uniform, writes: 0.5 }
