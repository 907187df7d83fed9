# Five points on each of these that is up. The sources are made up, for the simulator.
name: pointing-run
dishes: [SKA001]
band: '2'
skipUnobservable: true
constraints: { elevation: { min: 17, max: 84 }, separation: { Sun: 10, Moon: 10 } }
scans:
  - &scan { target: 'C01, radec, 0, -72', duration: 3s, pattern: { type: five-point, offset: 900 } }
  - { <<: *scan, target: 'C02, radec, 90, -72' }
  - { <<: *scan, target: 'C03, radec, 180, -72' }
  - { <<: *scan, target: 'C04, radec, 270, -72' }
  - { <<: *scan, target: 'C05, radec, 20, -48' }
  - { <<: *scan, target: 'C06, radec, 65, -48' }
  - { <<: *scan, target: 'C07, radec, 110, -48' }
  - { <<: *scan, target: 'C08, radec, 155, -48' }
  - { <<: *scan, target: 'C09, radec, 200, -48' }
  - { <<: *scan, target: 'C10, radec, 245, -48' }
  - { <<: *scan, target: 'C11, radec, 290, -48' }
  - { <<: *scan, target: 'C12, radec, 335, -48' }
  - { <<: *scan, target: 'C13, radec, 5, -22' }
  - { <<: *scan, target: 'C14, radec, 45, -22' }
  - { <<: *scan, target: 'C15, radec, 85, -22' }
  - { <<: *scan, target: 'C16, radec, 125, -22' }
  - { <<: *scan, target: 'C17, radec, 165, -22' }
  - { <<: *scan, target: 'C18, radec, 205, -22' }
  - { <<: *scan, target: 'C19, radec, 245, -22' }
  - { <<: *scan, target: 'C20, radec, 285, -22' }
  - { <<: *scan, target: 'C21, radec, 325, -22' }
  - { <<: *scan, target: 'C22, radec, 30, 3' }
  - { <<: *scan, target: 'C23, radec, 75, 3' }
  - { <<: *scan, target: 'C24, radec, 120, 3' }
  - { <<: *scan, target: 'C25, radec, 165, 3' }
  - { <<: *scan, target: 'C26, radec, 210, 3' }
  - { <<: *scan, target: 'C27, radec, 255, 3' }
  - { <<: *scan, target: 'C28, radec, 300, 3' }
  - { <<: *scan, target: 'C29, radec, 345, 3' }
  - { <<: *scan, target: 'C30, radec, 12, 25' }
  - { <<: *scan, target: 'C31, radec, 63, 25' }
  - { <<: *scan, target: 'C32, radec, 115, 25' }
  - { <<: *scan, target: 'C33, radec, 166, 25' }
  - { <<: *scan, target: 'C34, radec, 218, 25' }
  - { <<: *scan, target: 'C35, radec, 269, 25' }
  - { <<: *scan, target: 'C36, radec, 321, 25' }
