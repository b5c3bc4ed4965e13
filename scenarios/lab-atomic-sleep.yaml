# A reader streams a file through a small memory. It often finds no frame just as the stealer is about to free some.
description: "Lab: frames are freed between a waiter's test and its sleep"
system: classic
machine:
  frames: 16
  pageSize: 4KiB
  files: { latency: 100us }
tunables: { lotsfree: 4, minfree: 2 }
processes:
  - name: reader
    references: 36
    regions:
      - { kind: file, file: archive, size: 256KiB, pattern: sequential }
