"""Release points, and which emission points and control devices discharge at each."""
