"""Series: making, transforming and describing them."""
