"""The language server: mistakes as they are typed, completion, hover and go to definition."""
