# Two tenants, each on the CPU of its own pool. The hog outgrows its pool and spills into the service's, whose daemon
# then steals from both. Compare with --placement bind, which keeps each to its own pool.
description: A hog spills into its neighbour's pool; bind holds it off
duration: 60s
machine:
  memory: 64MiB
  pageSize: 8KiB
  cpus: 2
  pools: 2
  swap: { latency: 200us, bandwidth: 400MiB }
  files: { latency: 200us, bandwidth: 400MiB }
processes:
  - name: service
    cpus: [0]
    referencesPerSecond: 1000
    regions:
      - { kind: anon, size: 16MiB, pattern: uniform, writes: 0.1 }
  - name: hog
    cpus: [1]
    start: 10s
    referencesPerSecond: 4000
    regions:
      - { kind: file, file: dump, size: 4GiB, pattern: sequential }
