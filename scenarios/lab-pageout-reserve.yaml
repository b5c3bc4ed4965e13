# One process dirties more pages than there are frames. No page can be freed until one is written, and a write needs a
# frame for its buffer.
description: "Lab: it takes a free frame to free a frame"
system: solaris
machine:
  frames: 16
  pageSize: 4KiB
  swap: { latency: 100us }
processes:
  - name: hog
    references: 36
    regions:
      - { kind: anon, size: 256KiB, pattern: sequential, writes: 1 }
