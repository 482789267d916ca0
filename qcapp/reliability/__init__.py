"""Mission calculators, stress against strength, and supplier comparison."""
