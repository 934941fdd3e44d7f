# A Python script creates a counter, watches it, calls it, and stops the kernel.
load:
  - name: py
    freqHz: 20
    module: scripts.count
    imports: [demo]
    goal: 100
