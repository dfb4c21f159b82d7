"""What a reporter's words say: the incident, its danger, how many, and what the message does."""
