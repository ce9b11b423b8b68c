"""Running a chain of NumPy operations in one pass, with the same results and without Python's lock."""
