"""Casualties, damage, relief, and the medical unit's registers."""
