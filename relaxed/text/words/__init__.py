"""The words around a formula: labels, lead-ins, explanations and signatures."""
