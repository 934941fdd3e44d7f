# What `npm start` runs: aircraft that circle an airfield, and a shell and a web page to look at them.
kernel:
  appName: demo

load:
  - name: ether
  - name: explorer # It prints a link for your browser.
  - name: shell
    group: 2
    open: [demo.sky]
    greeting: |
      Three aircraft are taking off. Try these (Tab completes):
        ls
        SELECT traffic.Aircraft FROM demo.sky WHERE speed > "100 kn"
        demo.sky.alpha.climb 500
        watch demo.sky.alpha
        shutdown

build:
  - name: traffic
    freqHz: 20
    imports: [traffic]
    objects:
      - { name: alpha, class: traffic.AircraftImpl, bus: demo.sky, speed: 250 kn, targetAltitude: 3 km }
      - { name: bravo, class: traffic.AircraftImpl, bus: demo.sky, speed: 140 kn, targetAltitude: 900, turnRate: -6 }
      - { name: charlie, class: traffic.AircraftImpl, bus: demo.sky, speed: 90 kn, targetAltitude: 400, turnRate: 12 }
      - { name: tower, class: traffic.TowerImpl, bus: demo.sky, watchedBus: demo.sky }
