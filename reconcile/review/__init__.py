"""The review loop: questions go out in a sheet, and what people decide is kept and obeyed."""
