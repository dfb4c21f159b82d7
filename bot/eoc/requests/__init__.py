"""Rules for requests and reports to outside bodies."""
