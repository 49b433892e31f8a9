# Four vehicles look over a small depot in changing wind.
# No airframe is named, so each simulator flies its own.
format: 1
origin: {lat: 47.397742, lon: 8.545594}
area: [[-15, -15], [105, -15], [105, 85], [-15, 85]]
obstacles:
  - polygon: [[34, 28], [56, 28], [56, 42], [34, 42]]   # the warehouse
  - circle: {x: 17, y: 35, radius: 3}                    # a silo
  - circle: {x: 73, y: 35, radius: 3}                    # a water tank
  - circle: {x: 5, y: 16, radius: 2}                     # a crane
  - polygon: [[84, 54], [94, 54], [94, 57], [84, 57]]   # a gantry
vehicles:
  - {id: uav1, x: 5, y: 5}
  - {id: uav2, x: 85, y: 5}
  - {id: uav3, x: 85, y: 65}
  - {id: uav4, x: 5, y: 65}
goals:
  - {id: gate, x: 22, y: -2}
  - {id: weighbridge, x: 38, y: 4}
  - {id: dock-1, x: 40, y: 18, dwell: 2}
  - {id: silo-south, x: 22, y: 23}
  - {id: fence-west, x: 3, y: 26}
  - {id: car-park, x: 68, y: -2}
  - {id: pallets, x: 54, y: 6}
  - {id: dock-2, x: 56, y: 18}
  - {id: tank-south, x: 71, y: 23}
  - {id: fence-east, x: 88, y: 26}
  - {id: pump, x: 87, y: 46}
  - {id: tank-north, x: 72, y: 47}
  - {id: roof-east, x: 57, y: 52}
  - {id: skips, x: 57, y: 64}
  - {id: mast, x: 69, y: 71}
  - {id: drain, x: 3, y: 47}
  - {id: silo-north, x: 18, y: 47}
  - {id: roof-west, x: 31, y: 52}
  - {id: generator, x: 32, y: 64}
  - {id: back-gate, x: 21, y: 71}
altitude: 6
separation: 2
objective: time
simulation:
  wind: {pattern: paper, speed: 4}
