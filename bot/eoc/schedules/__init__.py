"""Who owes which report, and when it is asked for, chased and raised."""
