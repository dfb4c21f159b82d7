"""eocbot: the chatbot of a township's Emergency Operations Center. See docs/architecture.md."""
