# Each process has its page in the other's pool. Every 100 ms each pool's balancer fetches the pages that its CPU uses
# from afar, and for that it needs the locks of both pools.
description: "Lab: two balancers each lock their own pool, and then want the other's"
system: classic
duration: 150ms
machine:
  frames: 40
  pageSize: 4KiB
  cpus: 2
  pools: 2
  migrate: true
processes:
  - name: left
    cpus: [0]
    placement: preferred
    nodes: [1]
    referencesPerSecond: 40
    regions:
      - { kind: anon, size: 4KiB }
  - name: right
    cpus: [1]
    placement: preferred
    nodes: [0]
    referencesPerSecond: 40
    regions:
      - { kind: anon, size: 4KiB }
