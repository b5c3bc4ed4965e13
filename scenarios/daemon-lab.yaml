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
    references: 120
    regions:
      - { kind: anon, size: 12KiB, writes: 0.2 }
      - { kind: file, file: notes, size: 48KiB, writes: 0.15, weight: 4 }
      - { kind: text, file: libc, size: 8KiB }
  - name: indexer
    references: 90
    regions:
      - { kind: anon, size: 12KiB, writes: 0.2 }
      - { kind: file, file: notes, size: 48KiB, writes: 0.15, weight: 4 }
      - { kind: text, file: libc, size: 8KiB }
