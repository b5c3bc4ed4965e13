# One process uses each of its pages about four times a second; the other, whose pages do not all fit, about once in
# two seconds. With --set hand_distance=100 the hot pages are stolen too. With 2000 hardly any is. With 8000 most cold
# pages are used between the hands as well, so the steal hand must pass far more for each one that it takes.
description: vhand's hands steal pages in use when too close, and cost CPU when too far apart
system: hpux
duration: 30s
machine:
  memory: 64MiB
  cpus: 2
  swap: { latency: 100us }
processes:
  - name: hot
    referencesPerSecond: 8000
    regions:
      - { kind: anon, size: 8MiB, pattern: uniform }
  - name: cold
    referencesPerSecond: 8000
    regions:
      - { kind: anon, size: 60MiB, pattern: uniform }
