# Paging alone gives each job half of its working set, so all six wait for the disk. Each swap-out frees enough
# for one of the rest to gather all of its own and run at full speed. Compare with --set swap_enabled=0.
description: Six jobs whose working sets are nearly twice the memory
system: bsd
duration: 400s
machine:
  memory: 4MiB
processes:
  - name: job
    count: 6
    referencesPerSecond: 5000
    regions:
      - { kind: anon, size: 1280KiB, pattern: uniform, writes: 0.5 }
