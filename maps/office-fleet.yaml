format: 1
robots: # start is [x, y, yaw] in the map's frame, in metres and radians
  - name: "r1"
    start: [1.975, 6.975, 0]
  - name: "r2"
    start: [1.075, 6.975, 0]
  - name: "r3"
    start: [1.975, 7.875, 0]
  - name: "r4"
    start: [1.925, 6.075, 0]
