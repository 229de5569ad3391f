"""From findings to words: `diagnostics` for the sites that fail, and `conditions` for contracts."""
