# Six processes thrash on a very slow disk, so each spends its time in a fault, holding the lock of the page that it is
# reading. The thresholds are high so that the swapper's long averages come down to them soon.
description: "Lab: the swapper stops a process that holds a lock"
system: bsd
duration: 40s
machine:
  frames: 16
  pageSize: 8KiB
  swap: { latency: 1s }
tunables: { lotsfree: 12, desfree: 11, minfree: 10 }
processes:
  - name: hog
    count: 6
    referencesPerSecond: 2
    regions:
      - { kind: anon, size: 64KiB, pattern: uniform, writes: 1 }
