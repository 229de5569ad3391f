"""From a path to the sources that are compiled together."""
