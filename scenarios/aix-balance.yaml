# For 30 s a backup streams a file. None of its faults is a repage, so lrud takes only file pages, and the heap keeps
# all of its own, even those that are seldom used. Then an index, too large for the cache that is left, is read at
# random. Its pages repage, the balance shifts, and the heap's cold pages go. Compare with --set lru_file_repage=0.
description: AIX shields a heap from a file stream, until files repage more than it does
system: aix
duration: 90s
machine:
  memory: 64MiB
  cpus: 2
  swap: { latency: 1ms }
  files: { latency: 200us }
processes:
  - name: database
    referencesPerSecond: 2000
    regions:
      - { kind: anon, size: 8MiB, pattern: uniform, writes: 0.2 }
  - name: dormant
    referencesPerSecond: 20000
    sleep: [{ from: 1s, until: 1h }]
    regions:
      - { kind: anon, size: 24MiB, pattern: sequential }
  - name: backup
    stop: 30s
    referencesPerSecond: 1000
    regions:
      - { kind: file, file: archive, size: 1GiB, pattern: sequential }
  - name: search
    start: 30s
    referencesPerSecond: 2000
    regions:
      - { kind: file, file: index, size: 40MiB, pattern: uniform }
