"""Vehicles, machines and contractors."""
