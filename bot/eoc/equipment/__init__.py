"""Rules for vehicles, machines and contractors: what there is, and where it is now."""
