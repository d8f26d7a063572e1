"""The manual, the search by topic, and completion, all made from the declarations."""
