# Spare parts for the work sites of a quarry, flown one way: each vehicle lands where it ends.
# It has no origin, so it is for simulation only. The face being blasted is kept out of.
area: [[-40, -40], [700, -40], [760, 300], [420, 520], [-40, 420]]
obstacles:
  - circle: {x: 380, y: 240, radius: 90}                         # the blasting zone
  - polygon: [[120, 60], [230, 110], [222, 126], [112, 76]]      # a conveyor
goals:
  - {id: crusher, x: 250, y: 90, dwell: 15}
  - {id: screen, x: 110, y: 150, dwell: 15}
  - {id: pump-house, x: 90, y: 360, dwell: 10}
  - {id: north-bench, x: 400, y: 430, dwell: 20}
  - {id: drill-rig, x: 610, y: 290, dwell: 20}
  - {id: settling-pond, x: 620, y: 50, dwell: 10}
vehicles:
  - {id: carrier-1, x: 0, y: 0, battery_wh: 35}
  - {id: carrier-2, x: 20, y: 0, battery_wh: 35}
altitude: 35
clearance: 10
reserve: 0.25
finish: land
simulation:
  wind: {speed: 6, from: 90}
  vehicles:
    carrier-1: {mass: 1.15}   # loaded more heavily than its airframe file says
