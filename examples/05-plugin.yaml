# A component of your own, with typed settings. It adds and removes objects as it runs.
load:
  - name: spawner # The folder packages/spawner.
    bus: office.queue
    interval: 200 ms
