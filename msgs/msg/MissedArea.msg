# A connected piece of free floor that no path sweeps.

# Square metres.
float64 area

Shape outline

# "too narrow", "no robot can reach it" or "not worth a detour".
string reason
