"""From Q# to λQ#: parsing, scope resolution, type inference and derived forms."""
