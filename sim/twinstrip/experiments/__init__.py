"""A model and an excitation to an outcome with its checks. One module for each excitation."""
