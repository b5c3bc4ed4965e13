# The hands are so close that the stealer takes many pages that are still in use. Most are wanted again while their
# frames are on the free list, and come back with no I/O. Compare with --set reclaim=0.
description: An eager stealer takes pages in use, and reclaim gives them back without I/O
system: classic
duration: 20s
machine:
  memory: 8MiB
  swap: { latency: 1ms }
  files: { latency: 1ms }
tunables: { lotsfree: 512, handspread: 32 }
processes:
  - name: editor
    referencesPerSecond: 2000
    regions:
      - { kind: anon, size: 2MiB, pattern: uniform, writes: 0.1 }
  - name: reader
    referencesPerSecond: 400
    regions:
      - { kind: file, file: archive, size: 1GiB, pattern: sequential }
