# Every key of version 1. Later releases must open this file, unchanged.
version: 1
description: Every key
system: solaris
duration: 3s
machine:
  memory: 8MiB
  pageSize: 8KiB
  cpus: 2
  pools: 2
  poolSizes: [6MiB, 2MiB]
  homePools: [0, 1]
  distances: [[10, 21], [21, 10]]
  whenLow: spill
  swap: { size: 64MiB, latency: 5ms, bandwidth: 40MiB }
  files: { latency: 1ms, bandwidth: 80MiB }
  remote: { latency: 20ms, bandwidth: 10MiB }
  costs: { reference: 200ns, fault: 3us, scanStep: 2us }
tunables: { priority_paging: 1 }
without: [request-list]
processes:
  - name: worker
    count: 2
    start: 100ms
    stop: 2s
    sleep: [{ from: 500ms, until: 600ms }]
    referencesPerSecond: 200
    references: 100
    nice: 25
    realtime: false
    cpus: [1]
    placement: bind
    nodes: [0]
    kernelMemory: 16KiB
    regions:
      - { kind: anon, size: 64KiB, pattern: uniform, writes: 0.2, weight: 9, locked: true }
      - { kind: text, file: libc, size: 32KiB, pattern: zipf, remote: true }
      - { kind: file, file: log, size: 1MiB, pattern: sequential, writes: 1, writeBehind: 32KiB }
  - { name: traced, trace: scenario-v1.pages, format: pages }
