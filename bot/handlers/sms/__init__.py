"""SMS: which alarms go as texts and to whom, their words, and what people text back."""
