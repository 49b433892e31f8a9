# Thermal check of a solar farm's inverters and faulty strings, in a steady south-westerly.
# The list of sites comes from a spreadsheet, in metres from the site office.
origin: {lat: 39.4712, lon: -3.3521}
area: [[-30, -30], [560, -30], [560, 250], [400, 380], [-30, 380]]
obstacles:
  - polygon: [[240, 140], [310, 140], [310, 200], [240, 200]]   # the substation
  - circle: {x: 120, y: 290, radius: 12}                         # a guyed weather mast
goals: sites.csv
vehicles:
  - {id: thermal-1, x: 0, y: 0}
  - {id: thermal-2, x: 15, y: 0}
  - {id: thermal-3, x: 30, y: 0, battery_wh: 45}                 # an older pack
altitude: 25
clearance: 5
deadline: 240        # the light changes quickly, and the pictures must be comparable
simulation:
  wind: {speed: 5, from: 225}
  gusts: 0.8
