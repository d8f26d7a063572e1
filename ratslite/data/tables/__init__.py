"""Raw cells to dated columns of numbers, whatever the format that held them."""
