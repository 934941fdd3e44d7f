# Two aircraft of a FOM fly circles, and a tower asks the terrain and weather servers about them.
# Both compute their motion 20 times a second, and publish it only when dead reckoning would be off.
kernel:
  runMode: virtualTimeRunning

build:
  - name: environment
    freqHz: 20
    imports: [terrain_server, weather_server]
    objects:
      # Give it `elevation: FOLDER` for real heights. Without that, the landscape is made up.
      - { name: terrain, class: terrain_server.TerrainServerImpl, bus: alps.air, targetBus: alps.air }
      - { name: weather, class: weather_server.WeatherServerImpl, bus: alps.air, targetBus: alps.air }

  - name: flights
    freqHz: 20
    imports: [patrol]
    objects:
      - name: eagle
        class: patrol.PatrollerImpl
        bus: alps.air
        entityIdentifier: { federateIdentifier: { siteID: 1, applicationID: 1 }, entityNumber: 1 }
        latitude: 47
        longitude: 11
        height: 5 km
        radius: 3 km
        speed: 120
        algorithm: rpb # Follows the turn, so heartbeats are enough.
      - name: kite
        class: patrol.PatrollerImpl
        bus: alps.air
        entityIdentifier: { federateIdentifier: { siteID: 1, applicationID: 1 }, entityNumber: 2 }
        latitude: 47
        longitude: 11
        height: 4 km
        radius: 3 km
        speed: 120
        algorithm: rpw # Goes straight on, and is soon a metre off.

  - name: control
    freqHz: 20
    imports: [patrol]
    objects:
      - { name: tower, class: patrol.TowerImpl, bus: alps.air, airBus: alps.air, reportPeriod: 19 s }
