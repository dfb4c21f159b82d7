"""/forms, and the set of forms that closing an event delivers."""
