# One process dirties more pages than there are frames. Each has to pass through the pusher's queue before it is freed,
# and the queue's entries need memory too.
description: "Lab: the scanner allocates a write request when memory has run out"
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
