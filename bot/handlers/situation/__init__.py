"""The overall picture: /status, the map and the board."""
