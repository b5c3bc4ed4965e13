# Twelve shells map one library and four editors map another. All go to sleep while a file stream turns memory over.
# The scanner skips a page with more than po_share (8) mappings, so on waking only the editors read theirs again.
description: A library mapped by more than po_share processes keeps its pages; one mapped by fewer loses them
system: solaris
duration: 90s
machine:
  memory: 64MiB
  pageSize: 8KiB
  files: { latency: 1ms }
processes:
  - name: shell
    count: 12
    referencesPerSecond: 500
    sleep: [{ from: 10s, until: 80s }]
    regions:
      - { kind: text, file: libc, size: 2MiB, pattern: sequential }
  - name: editor
    count: 4
    referencesPerSecond: 500
    sleep: [{ from: 10s, until: 80s }]
    regions:
      - { kind: text, file: libedit, size: 2MiB, pattern: sequential }
  - name: backup
    start: 10s
    referencesPerSecond: 500
    regions:
      - { kind: file, file: archive, size: 1GiB, pattern: sequential }
