# For `explore`. The thresholds are high, so that after five seconds the memory scheduler swaps out the process that
# sleeps. The workers' burst comes just then.
description: Two pools and a sleeper, for a search of Solaris's scanner, pusher and memory scheduler
system: solaris
duration: 6100ms
machine:
  frames: 32
  pageSize: 8KiB
  cpus: 2
  pools: 2
  swap: { latency: 1ms }
  files: { latency: 200us }
tunables: { lotsfree: 15, desfree: 14, minfree: 8, throttlefree: 5, slowscan: 4, maxslp: 1 }
processes:
  - name: sleeper
    referencesPerSecond: 1000
    references: 7
    sleep: [{ from: 5ms, until: 5500ms }]
    kernelMemory: 32KiB
    regions:
      - { kind: anon, size: 32KiB, writes: 0.7 }
  - name: worker
    count: 2
    start: 4998ms
    references: 14
    placement: interleave
    regions:
      - { kind: anon, size: 64KiB, writes: 0.7, weight: 2 }
      - { kind: file, file: table, size: 96KiB, writes: 0.4, weight: 2 }
      - { kind: text, file: program, size: 32KiB, writes: 0.1 }
