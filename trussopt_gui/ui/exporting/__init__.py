"""Exports that need Qt: PDF, PNG, pictures of the window's views, and the Export menu."""
