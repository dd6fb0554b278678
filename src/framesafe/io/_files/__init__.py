"""Bytes in and out: decoding, limits, atomic writes and warnings. No format is known here."""
