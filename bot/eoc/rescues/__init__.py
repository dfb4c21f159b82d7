"""Rescues when there are more of them than crews: urgency, teams, endings and the surge."""
