"""Text messages, through a USB modem or Mitake. See docs/sms.md."""
