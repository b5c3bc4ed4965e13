# A leak fills memory and then paging space. At npswarn SIGDANGER goes out, and at npskill AIX kills the youngest
# process: first the innocent login, which frees next to nothing, and only then the leak.
description: AIX runs out of paging space and kills the youngest process, not the guilty one
system: aix
duration: 30s
machine:
  memory: 16MiB
  swap: { size: 16MiB, latency: 1ms }
processes:
  - name: server
    referencesPerSecond: 1000
    regions:
      - { kind: anon, size: 2MiB, pattern: uniform, writes: 0.2 }
  - name: leak
    start: 1s
    referencesPerSecond: 500
    regions:
      - { kind: anon, size: 1GiB, pattern: sequential }
  - name: login
    start: 5s
    referencesPerSecond: 100
    regions:
      - { kind: anon, size: 64KiB, pattern: uniform }
