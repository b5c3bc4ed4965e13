# A few dirty pages beside a stream of clean ones. Page-out has no reserve here, so a write may have to wait for
# its buffer. That is harmless while the pusher does the waiting, since the scanner goes on freeing clean pages.
description: "Lab: the scanner waits for a write's buffer, and so frees nothing"
system: solaris
machine:
  frames: 16
  pageSize: 4KiB
  swap: { latency: 100us }
  files: { latency: 100us }
without: [pageout-reserve]
processes:
  - name: editor
    references: 4
    regions:
      - { kind: file, file: notes, size: 16KiB, pattern: sequential, writes: 1 }
  - name: reader
    references: 36
    regions:
      - { kind: file, file: archive, size: 256KiB, pattern: sequential }
