"""One engine that fills in forms through the chat, and a short declaration for each form in `forms/`."""
