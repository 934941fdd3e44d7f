# Vehicles of three kinds, which an inspector knows only by their parent class and by an interface.
build:
  - name: depot
    imports: [fleet]
    objects:
      - { name: truck, class: fleet.TruckImpl, bus: city.depot, wheels: 6, cargo: sand }
      - { name: tanker, class: fleet.TankerImpl, bus: city.depot, wheels: 10, cargo: milk }
      - { name: scooter, class: fleet.ScooterImpl, bus: city.depot, wheels: 2, charge: 0.75 }
      - { name: inspector, class: fleet.InspectorImpl, bus: city.depot, depotBus: city.depot }
