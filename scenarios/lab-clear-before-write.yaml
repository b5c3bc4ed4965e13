# A process stores all over its heap while it streams a file, so it often wants a page back that is being written.
description: "Lab: a store lands while its page is being written"
system: classic
machine:
  frames: 16
  pageSize: 4KiB
  swap: { latency: 100us }
  files: { latency: 100us }
tunables: { lotsfree: 8, minfree: 6 }
processes:
  - name: editor
    references: 56
    regions:
      - { kind: anon, size: 64KiB, pattern: uniform, writes: 1, weight: 3 }
      - { kind: file, file: archive, size: 256KiB, pattern: sequential, weight: 2 }
