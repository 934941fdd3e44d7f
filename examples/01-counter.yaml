load:
  - name: ether # Lets other processes in.
  - { name: shell, group: 2, open: [my.bus] }

build:
  - name: sim
    freqHz: 10
    imports: [demo] # The folder packages/demo.
    objects:
      - { name: c1, class: demo.CounterImpl, bus: my.bus, step: 1 }
