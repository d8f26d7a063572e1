"""What a variable can hold: types, series, arrays, collections, equations and models."""
