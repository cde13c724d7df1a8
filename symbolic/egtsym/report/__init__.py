"""Typesetting of finished results: the printer, documents and figures."""
