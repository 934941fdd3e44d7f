# Records the shapes of the fourth example to recordings/shapes. Run it with `--for 60s`.
include: 04-shapes.yaml

load:
  - name: recorder
    group: 0 # It starts first and stops last, so it misses nothing.
    recordings:
      - name: shapes
        folder: recordings
        selections: [SELECT * FROM flat.land]
        keyframePeriod: 10 s
        indexObjects: true
        autoStart: true
