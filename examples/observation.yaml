# Runs at any time of day: dishflow observe examples/observation.yaml
name: pointing-check
dishes: all
minDishes: 60%
band: '2'
catalogue: calibrators.csv
scans:
  - { target: Sigma Oct, duration: 10s }
  - { target: Beta Hyi, duration: 30s, pattern: { type: five-point, offset: 180 } }
  - { table: figure-of-eight.csv, band: '1' }
