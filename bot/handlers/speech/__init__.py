"""Voice messages, also read as words by the office's own transcription server."""
