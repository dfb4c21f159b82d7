"""From a message to a case. docs/intake.md says where each message goes."""
