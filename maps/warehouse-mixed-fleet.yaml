format: 1
robots:
  - name: scrubber_1
    start: [1.0, 1.0, 0.0] # x and y in metres, yaw in radians, in the map's frame
    speed: 0.6 # metres a second
  - name: scrubber_2
    start: [1.0, 2.2, 0.0]
    speed: 0.6
  - name: sweeper
    start: [1.0, 3.4, 0.0]
    speed: 1.2
