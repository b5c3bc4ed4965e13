# One process fills memory with dirty pages of one file. It holds that file's lock while it waits for a frame, and
# page-out needs the same lock to write any of them.
description: "Lab: page-out waits for the lock of a file whose holder waits for memory"
system: solaris
machine:
  frames: 16
  pageSize: 4KiB
  files: { latency: 100us }
processes:
  - name: logger
    references: 36
    regions:
      - { kind: file, file: journal, size: 256KiB, pattern: sequential, writes: 1 }
