"""The checks of `eocbot doctor`. They only look: no message is sent, no update taken, no data changed."""
