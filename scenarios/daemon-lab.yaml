# A small machine on which to test a daemon of your own (--daemon). It has every kind of page, a file that two processes
# share and store to, and processes that exit at different times. There is no duration: a run ends only if the daemon
# lets every process finish.
description: Every kind of page on 16 frames, for testing a daemon of your own
system: solaris
machine:
  frames: 16
  pageSize: 4KiB
  cpus: 2
  swap: { latency: 1ms }
  files: { latency: 200us }
processes:
  - name: editor
    references: 90
    regions:
      - { kind: anon, size: 24KiB, writes: 0.3, weight: 2 }
      - { kind: file, file: notes, size: 40KiB, writes: 0.3, weight: 3 }
      - { kind: text, file: libc, size: 12KiB }
  - name: indexer
    references: 60
    regions:
      - { kind: anon, size: 16KiB, writes: 0.5 }
      - { kind: file, file: notes, size: 40KiB, writes: 0.3, weight: 3 }
      - { kind: text, file: libc, size: 12KiB }
