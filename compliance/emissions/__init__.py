"""What a site emitted, by month, point and chemical."""
