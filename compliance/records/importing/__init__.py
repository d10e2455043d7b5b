"""Loading tables into records, all or nothing, through the one write path."""
