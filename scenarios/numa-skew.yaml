# A database runs on one CPU, so first touch fills that CPU's pool and spills only the rest. Pool 0 then pages the
# heap out while pool 1 has room. Compare with --placement interleave, and with --balance.
description: One pool pages out while the other has room; interleave cures it
duration: 60s
machine:
  memory: 64MiB
  pageSize: 8KiB
  cpus: 2
  pools: 2
  swap: { latency: 1ms }
  files: { latency: 1ms }
processes:
  - name: database
    cpus: [0]
    referencesPerSecond: 5000
    regions:
      - { kind: anon, size: 44MiB, pattern: uniform, writes: 0.3 }
