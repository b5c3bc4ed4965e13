# Each dirty file page that the scanner finds is an I/O of its own. Compare with --set maxpgio=1000.
description: maxpgio holds a writer to 40 dirty file pages a second, on a disk that could take thousands
system: solaris
duration: 20s
machine:
  memory: 16MiB
  files: { latency: 100us, bandwidth: 200MiB }
processes:
  - name: writer
    referencesPerSecond: 500
    regions:
      - { kind: file, file: output, size: 1GiB, pattern: sequential, writes: 1 }
