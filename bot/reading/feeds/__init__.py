"""The official feeds: CAP alerts, and EMIC's list of cases."""
