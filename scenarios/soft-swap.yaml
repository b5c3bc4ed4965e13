# A loader dirties pages faster than they can be written, so free memory stays below desfree. Once the 30-second
# average has followed it down, the editor falls asleep, and maxslp later it is swapped out. It comes back when it
# wakes. The loader is left alone, since it is the only process that wants to run. Compare with hard-swap.
description: A long shortage swaps out the process that sleeps, and no other
system: solaris
duration: 200s
machine:
  memory: 128MiB
  swap: { latency: 1ms }
processes:
  - name: editor
    referencesPerSecond: 2000
    sleep: [{ from: 160s, until: 195s }]
    regions:
      - { kind: anon, size: 8MiB, pattern: sequential, writes: 1 }
  - name: loader
    stop: 190s
    referencesPerSecond: 20000
    regions:
      - { kind: anon, size: 2GiB, pattern: sequential }
