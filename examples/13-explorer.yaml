# A busier sky to explore in a browser. Open the link that it prints.
kernel:
  appName: airfield

load:
  - name: explorer
  - { name: rest, port: '@env(REST_PORT, 8080)' }

build:
  - name: traffic
    freqHz: 20
    imports: [traffic]
    objects:
      - { name: tower, class: traffic.TowerImpl, bus: demo.sky, watchedBus: demo.sky }
      - &aircraft
        name: alpha
        class: traffic.AircraftImpl
        bus: demo.sky
        position: { east: -7000, north: -1500 }
        heading: 30
        speed: 250 kn
        turnRate: 3
        targetAltitude: 550
      - {
          <<: *aircraft,
          name: bravo,
          position: { east: 1500, north: 900 },
          speed: 140 kn,
          turnRate: -9,
          targetAltitude: 300,
        }
      - {
          <<: *aircraft,
          name: charlie,
          position: { east: -2500, north: -1800 },
          speed: 90 kn,
          turnRate: 8,
          targetAltitude: 150,
        }
      - {
          <<: *aircraft,
          name: delta,
          position: { east: 9000, north: 1500 },
          heading: 230,
          turnRate: 1,
          targetAltitude: 2 km,
        }
      - {
          <<: *aircraft,
          name: echo,
          position: { east: 1500, north: -2000 },
          heading: 100,
          speed: 180 kn,
          turnRate: -1.5,
        }
      - {
          <<: *aircraft,
          name: foxtrot,
          position: { east: -5500, north: 2200 },
          heading: 70,
          speed: 160 kn,
          turnRate: 1.5,
        }
