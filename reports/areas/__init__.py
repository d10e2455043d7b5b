"""What each rule area puts into reports. Every module or package here is imported at start-up."""
