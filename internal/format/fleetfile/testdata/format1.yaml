format: 1
robots:
  - name: scrubber
    start: [1.5, -2, 3.14]
    speed: 0.6
  - name: 007
    start: [0, 4]
