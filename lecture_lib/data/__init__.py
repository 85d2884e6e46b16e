"""The data of the course, and the reader of your own files (lesson 09)."""
