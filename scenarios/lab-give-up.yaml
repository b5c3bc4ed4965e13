# Memory fills with anonymous pages, and there is no swap to write them to. The hands are slow, so that a tick holds
# only a few laps.
description: "Lab: the stealer scans for ever where nothing can be freed"
system: classic
duration: 200ms
machine:
  frames: 16
  pageSize: 4KiB
  swap: { size: 0 }
  costs: { scanStep: 200us }
processes:
  - name: hog
    regions:
      - { kind: anon, size: 256KiB, pattern: sequential, writes: 1 }
    referencesPerSecond: 10000
