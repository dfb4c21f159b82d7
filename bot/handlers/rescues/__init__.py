"""The queue of rescues, teams, and what came of each rescue, in the chat."""
