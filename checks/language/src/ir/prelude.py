"""Statistics and maps that are not the paper's, written in the language itself."""
