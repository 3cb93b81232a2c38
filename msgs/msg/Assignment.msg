# One robot's share of a plan.

string name
geometry_msgs/Pose start

# Metres a second.
float64 speed

# A polyline that begins at start. ROBOT/coverage_path holds the same route as dense poses.
geometry_msgs/Point[] path

# In a scheduled plan, the second at which the robot is at each point of path. Otherwise empty.
float64[] times

# The path's length in metres.
float64 length

# The length with terrain and turns charged, over speed.
float64 cost

# The floor that this robot answers for. Regions do not overlap.
Shape[] region
