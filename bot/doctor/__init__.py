"""The checks of `eocbot doctor`. But for `trial`, they send no message and change no data."""
