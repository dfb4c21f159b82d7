"""Staffing the centre: signing in, the rota, shifts, notes and handovers."""
