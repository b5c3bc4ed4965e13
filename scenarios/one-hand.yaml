# A file fills 32 MiB, and then a program starts. Every page has been referenced, so one hand must go all the way
# round, for nearly three minutes, before it can take any. Compare with --set hands=2, and with --memory 4MiB.
description: On a large memory, one clock hand takes minutes to free its first page
system: bsd
duration: 150s
machine:
  memory: 32MiB
  files: { latency: 1ms }
processes:
  - name: backup
    stop: 10s
    referencesPerSecond: 4000
    regions:
      - { kind: file, file: archive, size: 1GiB, pattern: sequential }
  - name: compiler
    start: 10s
    referencesPerSecond: 100
    regions:
      - { kind: anon, size: 1MiB, pattern: sequential }
