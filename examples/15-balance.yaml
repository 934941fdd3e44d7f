# SciPy tunes the controls of a figure that carries a load, over many runs in virtual time.
kernel:
  runMode: virtualTimeRunning

load:
  - { name: mujoco, model: models/figure.xml, bus: lab.figure, freqHz: 25 }
  - { name: py, group: 2, module: scripts.balance, freqHz: 25, virtualTime: true }
