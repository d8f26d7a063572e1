"""Display: text, reports and graphs."""
