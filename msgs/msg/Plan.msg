# A coverage plan for a fleet, with a certificate of its quality.
# Positions are metres in header.frame_id.

std_msgs/Header header

# The diameter of the swept disc and the radius of the body, in metres.
float64 tool_width
float64 robot_radius

# One entry a robot.
Assignment[] assignments

# The largest cost, and the sum of the costs.
float64 makespan
float64 total

# lower_bounds[j-1] is at most the sum of the j largest costs of any tours of the cell graph.
float64[] lower_bounds

# How far, at most, the costs are from the best in every monotone symmetric norm.
float64 all_norm_ratio

# The share of the sweepable floor that the paths sweep, from 0 to 1.
float64 swept_fraction

# The free floor left out, largest first.
MissedArea[] missed

# One-line notes for the user.
string[] warnings
