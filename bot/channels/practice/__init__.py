"""The practice room: phones on a web page, as a third channel into the real handlers."""
