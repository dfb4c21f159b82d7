"""The framework that every feature uses: routing, commands, forms and faults. It imports no feature."""
