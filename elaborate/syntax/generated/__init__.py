"""What `make grammar` writes from grammars/QSharp.g4. Do not edit."""
