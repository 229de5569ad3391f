"""A report as text for a person or a tool. Each module returns a string and prints nothing."""
