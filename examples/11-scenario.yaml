# A scenario in one TypeScript file. It is stepped with the model, so a minute of it takes a moment and always ends alike.
kernel:
  runMode: virtualTimeRunning

load:
  - name: js
    module: scripts/scenario.ts
    virtualTime: true
    freqHz: 10
    imports: [demo]
    limit: 100 # The script's own setting.

build:
  - name: sim
    freqHz: 10
    imports: [demo]
    objects:
      - { name: c1, class: demo.CounterImpl, bus: my.bus, step: 1 }
