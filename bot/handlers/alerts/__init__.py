"""Official alerts: reading the feed, and telling the centre."""
