format: 1
robots: # start is [x, y, yaw] in the map's frame, in metres and radians
  - name: "r1"
    start: [4.325, 14.475, 0]
  - name: "r2"
    start: [20.075, 1.725, 0]
  - name: "r3"
    start: [26.425, 13.375, 0]
  - name: "r4"
    start: [5.675, 14.275, 0]
  - name: "r5"
    start: [27.075, 2.775, 0]
  - name: "r6"
    start: [19.525, 11.975, 0]
