# After a storm: a look at each pylon of a line, as quickly as possible, from two roadside stops.
# The pylons, the corridor and a farmyard to keep out of were drawn in Google Earth.
goals: {file: line.kml, dwell: 8}
area: line.kml
obstacles: line.kml
vehicles:
  - {id: west-1, lat: 52.61020, lon: 10.11050}
  - {id: west-2, lat: 52.61020, lon: 10.11075}
  - {id: east-1, lat: 52.61500, lon: 10.13650}
altitude: 60         # above the earth wire
clearance: 5
goal_radius: 2
objective: time
simulation:
  wind: {file: wind.csv}
