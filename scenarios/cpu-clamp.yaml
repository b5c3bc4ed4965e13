# A step of the hands costs 50 µs here, and the scanner may use a tenth of a CPU at most. It runs out of time long
# before it has scanned its quota. --set fastscan=16384 changes nothing, and --set max_percent_cpu=80 frees the reader.
description: The scanner's CPU limit, and not its scan rate, holds a file stream back
system: solaris
duration: 30s
machine:
  memory: 256MiB
  files: { latency: 100us, bandwidth: 200MiB }
  costs: { scanStep: 50us }
tunables: { max_percent_cpu: 10, handspreadpages: 1024 }
processes:
  - name: reader
    referencesPerSecond: 4000
    regions:
      - { kind: file, file: archive, size: 8GiB, pattern: sequential }
