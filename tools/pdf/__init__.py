"""Prints the built site as a book, and its formula sheet and tables as a handout."""
