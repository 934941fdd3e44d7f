# pytest steps a model in virtual time. The exit code of "sen run" is that of pytest.
kernel: { runMode: virtualTime, clockBus: my.clocks, clockMaster: true }

build:
  - name: model
    freqHz: 50
    imports: [demo]
    objects:
      - { name: c1, class: demo.CounterImpl, bus: my.bus, step: 2 }

load:
  - name: py
    group: 2
    module: scripts.run_tests
    tests: test_counter.py
