# Shapes slide into and out of a query. Time is virtual, so `--for 60s` is over in a moment.
kernel:
  runMode: virtualTimeRunning

build:
  - name: world
    freqHz: 10
    imports: [shapes]
    objects:
      - name: coin
        class: shapes.ShapeImpl
        bus: flat.land
        speed: 2
        geometry: { type: Circle, value: { radius: 1 cm } }
      - name: wheel
        class: shapes.ShapeImpl
        bus: flat.land
        speed: 0
        geometry: { type: Circle, value: { radius: 0.5 } }
      - name: door
        class: shapes.ShapeImpl
        bus: flat.land
        speed: 0.5
        geometry: { type: Rectangle, value: { width: 0.9, height: 2 } }

  - name: watchers
    imports: [shapes]
    objects:
      - name: gate
        class: shapes.WatcherImpl
        shapesBus: flat.land
        condition: x BETWEEN 10 AND 20
      - name: collector
        class: shapes.WatcherImpl
        shapesBus: flat.land
        condition: geometry.Circle.radius > "10 cm"
