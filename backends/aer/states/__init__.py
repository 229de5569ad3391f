"""The ways to hold a quantum state. Each implements `state.State`, and `choice` picks among them.

small             a list of at most 64 amplitudes
sparse            the nonzero amplitudes, in `tables`, `array_table` or `columns`
stabilizer        a tableau, for Clifford circuits of any width
vector            Aer's state vector
matrix_product    Aer's matrix product state
extension         loads Aer, for those two
"""
