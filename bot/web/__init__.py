"""The one web server: the webhook, the health check, shared files, the board and the desk."""
