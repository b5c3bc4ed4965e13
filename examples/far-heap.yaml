# A process on pool 0's CPU, with its heap in pool 1. Compare with --migrate.
duration: 5s
machine: { memory: 64MiB, cpus: 2, pools: 2 }
processes:
  - name: exile
    cpus: [0]
    placement: preferred
    nodes: [1]
    referencesPerSecond: 20000
    regions: [{ kind: anon, size: 16MiB }]
