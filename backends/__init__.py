"""From λQ# to the world: QIR and Qiskit Aer."""
