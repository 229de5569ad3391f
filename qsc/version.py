"""The version of the distribution. Reading it from installed metadata would slow every start."""

VERSION = "0.1.0"
