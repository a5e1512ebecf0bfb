"""Studies: many cases, run side by side and saved as they finish."""
