# Four jobs want twice the memory. Within three minutes the 30-second average of free memory is below desfree.
# The memory scheduler first drops the 2 MiB of kernel memory that the driver left idle, and then swaps jobs out.
description: Busy processes page hard, so idle kernel memory is dropped and then they are swapped out
system: solaris
duration: 200s
machine:
  memory: 32MiB
  swap: { latency: 1ms }
processes:
  - name: driver
    stop: 1s
    kernelMemory: 2MiB
    referencesPerSecond: 10
    regions:
      - { kind: anon, size: 8KiB }
  - name: job
    count: 4
    referencesPerSecond: 5000
    regions:
      - { kind: anon, size: 16MiB, pattern: uniform, writes: 1 }
