"""尋人 in the chat."""
