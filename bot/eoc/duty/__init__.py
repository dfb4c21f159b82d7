"""Rules for attendance, the rota, shifts and handovers."""
