# A connected piece of floor: its outer boundary, then the boundary of each hole.

geometry_msgs/Polygon[] rings
