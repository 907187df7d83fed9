# Runs at any time of day, on three dishes: dishflow campaign examples/campaign.yaml
name: southern-night
catalogue: calibrators.csv
observations:
  - name: survey
    dishes: [SKA001, SKA002]
    band: '2'
    retries: 1
    scans:
      - { target: Sigma Oct, duration: 10s }
      - { target: Nu Oct, duration: 30s }
  - name: beam-map
    dishes: [SKA003]
    band: '1'
    scans:
      - { target: Beta Hyi, duration: 30s, pattern: { type: spiral, radius: 900, turns: 3 } }
  - name: burst
    urgent: true
    window: { from: +25s, until: +1h }
    dishes: [SKA001]
    band: 5a
    scans:
      - { target: 'GRB, radec, 06:00:00, -80:00:00', duration: 10s }
  - { file: observation.yaml, priority: -1 }
