# A database and its loader run on one CPU, so first touch fills that CPU's pool. Pool 0 then pages them out while
# pool 1 has room. Compare with --placement interleave, and with --balance.
description: One pool pages out while the other has room; interleave cures it
duration: 60s
machine:
  memory: 64MiB
  pageSize: 8KiB
  cpus: 2
  pools: 2
  swap: { latency: 1ms }
processes:
  - name: database
    cpus: [0]
    placement: local
    referencesPerSecond: 5000
    regions:
      - { kind: anon, size: 40MiB, pattern: uniform, writes: 0.3 }
  - name: loader
    cpus: [0]
    placement: local
    referencesPerSecond: 1000
    sleep: [{ from: 1s, until: 1h }]
    regions:
      - { kind: anon, size: 4MiB, pattern: sequential, writes: 1 }
