# A process reads and changes a file that is larger than memory, while the stealer takes its clean pages.
description: "Lab: a store lands between the look at a clean page and its unmapping"
system: classic
machine:
  frames: 16
  pageSize: 4KiB
  files: { latency: 100us }
tunables: { lotsfree: 10, minfree: 9 }
processes:
  - name: editor
    references: 64
    regions:
      - { kind: file, file: notes, size: 128KiB, pattern: uniform, writes: 0.4 }
