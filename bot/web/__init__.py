"""The one web server: the webhook, the health check, shared files and the board."""
