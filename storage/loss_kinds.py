"""What is counted, named as the lines of 災情統計 are. Locales word them as `loss.<kind>`."""

HARMED = ("dead", "missing", "seriously_injured", "lightly_injured", "trapped")
STATES = (*HARMED, "safe")
WERE_TRAPPED = ("trapped", "safe")  # states that need no asking whether a rescue was for them
HOMES = ("houses_destroyed", "houses_half_destroyed", "households_flooded")
DAMAGE_KINDS = (*HOMES, "roads", "levees", "schools", "car_parks", "markets")
FARM_FIGURES = ("farmland_hectares", "crop_loss", "livestock_loss")  # worded only by their form
EVACUEES = ("evacuated", "refusing", "not_home")
NEEDS = ("water_food", "medicine", "transport", "power")  # short of rescue
QUANTITIES = ("hours", "machines", "loads")  # of a contractor's work
