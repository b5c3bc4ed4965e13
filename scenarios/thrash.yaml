description: Six jobs whose working sets are twice the memory
system: bsd
duration: 600s
machine:
  memory: 4MiB
processes:
  - name: job
    count: 6
    referencesPerSecond: 5000
    regions:
      - { kind: anon, size: 1280KiB, pattern: uniform, writes: 0.5 }
